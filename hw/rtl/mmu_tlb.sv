// A set-associative TLB for pages of several sizes. A lookup answers in the cycle after its
// command; each size of large page that is held may add a probe. Outputs are zero while it rests.
module mmu_tlb #(
  parameter int Entries = 16,
  parameter int Sets = 4,
  parameter int Ways = 4
) (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  mmu_pkg::count_t    sets_i,  // 0: absent, and so always done
  input  mmu_pkg::count_t    ways_i,
  input  logic [1:0]         policy_i,
  input  logic [30:0]        seed_i,
  input  logic [4:0]         index_bits_i,
  input  logic               defer_i,  // keep marks here until the entry leaves

  // A command is taken while done. Its operands hold from the next cycle until it is done.
  input  mmu_pkg::command_e  command_i,
  input  logic               hold_i,  // keeps a lookup's answer
  output logic               done_o,
  input  mmu_pkg::page_t     page_i,
  input  mmu_pkg::asid_t     asid_i,
  input  mmu_pkg::rights_t   right_i,  // that the access needs
  input  mmu_pkg::marks_t    marks_i,  // that it leaves
  input  mmu_pkg::flush_t    flush_i,  // from the command's own cycle
  input  mmu_pkg::leaf_t     leaf_i,
  input  mmu_pkg::physical_t pte_address_i,

  // The entry that was hit, or that is leaving.
  output logic               hit_o,
  output mmu_pkg::leaf_t     leaf_o,
  output mmu_pkg::physical_t pte_address_o,
  output mmu_pkg::marks_t    owed_o,  // to the PTE; the entry stays until they are paid
  input  logic               paid_i
);
  localparam int EntryBits = mmu_pkg::bits_for(Entries);
  localparam int SetBits = mmu_pkg::bits_for(Sets);
  localparam int WayBits = mmu_pkg::bits_for(Ways);

  // A fill looks for the page's old entry (Find) and overwrites it (Update). Failing that, it drops
  // all that could match along with the new one (DropRivals), and takes a way (Choose, Replace).
  typedef enum logic [3:0] {
    Clear, Idle, Probe, Find, Update, DropRivals, Choose, Replace, FlushPage, FlushSets
  } state_e;

  state_e state_q;
  logic allocate_q;
  mmu_pkg::size_t size_q;  // being probed or written
  logic [mmu_pkg::Sizes-1:0] sizes_held_q;  // may be held
  logic [SetBits-1:0] sweep_q;
  logic [WayBits-1:0] way_q;

  logic active, probing, sweeping, dropping, writing;
  assign active = sets_i != '0 && state_q != Idle;
  assign probing = active && (state_q == Probe || state_q == Find);
  assign sweeping = state_q == Clear || state_q == DropRivals || state_q == FlushSets;
  assign dropping = active && state_q != Clear && (sweeping || state_q == FlushPage);
  assign writing = active && (state_q == Update || state_q == Replace);

  // Where to look now, and next.
  logic [SetBits-1:0] set_index;
  mmu_pkg::size_t next_size;  // 0 after the last
  logic last_set;

  always_comb begin
    set_index = sweep_q;
    next_size = '0;
    if (active && !sweeping) begin
      set_index = SetBits'(mmu_pkg::page_at_level(page_i, 6'(size_q), index_bits_i) % 60'(sets_i));
      for (int s = mmu_pkg::Sizes - 1; s > 0; s--)
        if (sizes_held_q[s] && 3'(s) > size_q) next_size = 3'(s);
    end
  end

  assign last_set = 16'(sweep_q) == sets_i - 1'b1;

  mmu_pkg::owner_e owner;

  always_comb begin
    owner = mmu_pkg::Usable;
    if (state_q == DropRivals) begin
      if (leaf_i.is_global) owner = mmu_pkg::Anyone;
    end else if (dropping) begin
      if (flush_i.by_asid) owner = mmu_pkg::Private;
      else owner = mmu_pkg::Anyone;
    end
  end

  logic found, entry_global, used, settled, write;
  logic [WayBits-1:0] found_way, way, choice;
  logic [Ways-1:0] valid;
  logic [EntryBits-1:0] entry;
  mmu_pkg::size_t entry_size;

  assign hit_o = found && state_q == Probe;
  assign used = hit_o && !hold_i;
  assign way = writing ? way_q : found_way;
  assign settled = owed_o == '0;
  assign write = writing && settled;
  assign done_o = !active || state_q == Probe && (found || next_size == '0);

  // Entries that may owe marks leave one at a time.
  mmu_tags #(.Entries(Entries), .Sets(Sets), .Ways(Ways)) u_tags (
    .clk_i,
    .ways_i,
    .index_bits_i,
    .set_i         (set_index),
    .page_i        (mmu_pkg::PageBits'(page_i)),
    .size_i        (size_q),
    .asid_i,
    .search_i      (probing || dropping),
    .any_page_i    (state_q == FlushSets),
    .any_size_i    (sweeping),
    .owner_i       (owner),
    .found_o       (found),
    .found_way_o   (found_way),
    .valid_o       (valid),
    .way_i         (way),
    .entry_o       (entry),
    .size_o        (entry_size),
    .global_o      (entry_global),
    .clear_i       (state_q == Clear),
    .drop_all_i    (dropping && !defer_i),
    .drop_first_i  (dropping && found && settled),
    .write_i       (write),
    .write_global_i(leaf_i.is_global)
  );

  mmu_replacement #(.Sets(Sets), .Ways(Ways)) u_replacement (
    .clk_i,
    .rst_ni,
    .ways_i,
    .policy_i,
    .seed_i,
    .set_i   (set_index),
    .clear_i (state_q == Clear),
    .hit_i   (used),
    .fill_i  (write && state_q == Replace),
    .way_i   (way),
    .choose_i(state_q == Choose),
    .valid_i (valid),
    .choice_o(choice)
  );

  mmu_tlb_data #(.Entries(Entries)) u_data (
    .clk_i,
    .defer_i,
    .entry_i            (entry),
    .read_i             (found || writing && valid[way_q]),
    .leaving_i          (dropping || writing),
    .size_i             (entry_size),
    .global_i           (entry_global),
    .leaf_o,
    .pte_address_o,
    .owed_o,
    .paid_i,
    .right_i,
    .marks_i,
    .use_i              (used),
    .write_i            (write),
    .write_frame_i      (leaf_i.frame),
    .write_rights_i     (leaf_i.rights),
    .write_marks_i      (leaf_i.marks),
    .write_pte_address_i(pte_address_i)
  );

  logic set_is_done;
  assign set_is_done = !(defer_i && found);

  always_ff @(posedge clk_i) begin
    unique case (state_q)
      Probe: begin
        if (!done_o) size_q <= next_size;
        else if (!hold_i) state_q <= Idle;
      end
      Find: begin
        size_q <= leaf_i.size;
        way_q  <= found_way;
        if (!found && next_size != '0) size_q <= next_size;
        else if (found && size_q == leaf_i.size && entry_global == leaf_i.is_global)
          state_q <= Update;
        // A private base page can have no rival but the one that a lookup finds.
        else if (found || leaf_i.size != '0 || leaf_i.is_global) state_q <= DropRivals;
        else state_q <= allocate_q ? Choose : Idle;
      end
      Clear, DropRivals, FlushSets: begin
        if (set_is_done) sweep_q <= last_set ? '0 : sweep_q + 1'b1;
        if (set_is_done && last_set) state_q <= state_q == DropRivals && allocate_q ? Choose : Idle;
        if (state_q == FlushSets && !flush_i.by_asid) sizes_held_q <= '0;
      end
      Choose: begin
        way_q   <= choice;
        state_q <= Replace;
      end
      Update, Replace: begin
        sizes_held_q[size_q] <= 1'b1;
        if (settled) state_q <= Idle;
      end
      FlushPage: begin
        if (set_is_done) size_q <= next_size;
        if (set_is_done && next_size == '0) state_q <= Idle;
      end
      default: ;
    endcase

    if (command_i != mmu_pkg::Rest) begin
      size_q <= '0;
      allocate_q <= command_i == mmu_pkg::Fill;
      unique case (command_i)
        mmu_pkg::Lookup: state_q <= Probe;
        mmu_pkg::Flush:  state_q <= flush_i.by_address ? FlushPage : FlushSets;
        default:         state_q <= Find;
      endcase
    end

    if (!rst_ni || sets_i == '0) begin
      state_q <= sets_i == '0 ? Idle : Clear;
      sweep_q <= '0;
      sizes_held_q <= '0;
    end
  end
endmodule
