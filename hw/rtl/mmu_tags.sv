// The tags of a set-associative cache of PTEs, and a comparator for each way.
module mmu_tags #(
  parameter int Entries = 4,
  parameter int Sets = 1,
  parameter int Ways = 4,
  localparam int EntryBits = mmu_pkg::bits_for(Entries),
  localparam int SetBits = mmu_pkg::bits_for(Sets),
  localparam int WayBits = mmu_pkg::bits_for(Ways)
) (
  input  logic                         clk_i,
  input  mmu_pkg::count_t              ways_i,
  input  logic [4:0]                   index_bits_i,

  // The key: what is searched for, or written.
  input  logic [SetBits-1:0]           set_i,
  input  logic [mmu_pkg::PageBits-1:0] page_i,
  input  mmu_pkg::size_t               size_i,
  input  mmu_pkg::asid_t               asid_i,

  input  logic                         search_i,
  input  logic                         any_page_i,
  input  logic                         any_size_i,  // that overlaps the key's page
  input  mmu_pkg::owner_e              owner_i,
  output logic                         found_o,
  output logic [WayBits-1:0]           found_way_o,  // the first
  output logic [Ways-1:0]              valid_o,

  // The way that is read, or written.
  input  logic [WayBits-1:0]           way_i,
  output logic [EntryBits-1:0]         entry_o,
  output mmu_pkg::size_t               size_o,
  output logic                         global_o,

  input  logic                         clear_i,  // the set
  input  logic                         drop_all_i,  // that match
  input  logic                         drop_first_i,
  input  logic                         write_i,
  input  logic                         write_global_i
);
  localparam int PageBits = mmu_pkg::PageBits;
  typedef logic [EntryBits-1:0] entry_t;

  // An array for each field, since Yosys 0.23 silently loses bits of an array of structs.
  logic [Ways-1:0]              valid_q [Sets];
  logic [PageBits-1:0]          page_q  [Entries];
  logic [2:0]                   size_q  [Entries];
  logic [mmu_pkg::AsidBits-1:0] asid_q  [Entries];
  logic [0:0]                   global_q[Entries];

  function automatic entry_t entry_at(logic [SetBits-1:0] set_index, logic [WayBits-1:0] way);
    entry_at = EntryBits'(32'(set_index) * 32'(ways_i) + 32'(way));
  endfunction

  function automatic logic overlap(logic [PageBits-1:0] page_a, logic [2:0] size_a,
                                   logic [PageBits-1:0] page_b, logic [2:0] size_b);
    logic [2:0] larger;
    larger = size_a > size_b ? size_a : size_b;
    overlap = (60'(page_a ^ page_b) & ~mmu_pkg::span_mask(6'(larger), index_bits_i)) == '0;
  endfunction

  function automatic logic owned(logic is_global, logic [mmu_pkg::AsidBits-1:0] asid);
    owned = owner_i == mmu_pkg::Anyone || (is_global ? owner_i == mmu_pkg::Usable : asid == asid_i);
  endfunction

  logic [Ways-1:0] match;
  entry_t entry;

  assign valid_o = valid_q[set_i];
  assign entry_o = entry_at(set_i, way_i);
  assign size_o = size_q[entry_o];
  assign global_o = global_q[entry_o];

  always_comb begin
    match = '0;
    entry = '0;
    found_o = 1'b0;
    found_way_o = '0;
    if (search_i)
      for (int w = `MMU_WAYS_IN_USE(Ways, ways_i) - 1; w >= 0; w--) begin
        entry = entry_at(set_i, WayBits'(w));
        if (any_page_i || overlap(page_q[entry], size_q[entry], page_i, size_i))
          if (valid_o[w] && (any_size_i || size_q[entry] == size_i)
              && owned(global_q[entry], asid_q[entry])) begin
            match[w] = 1'b1;
            found_o = 1'b1;
            found_way_o = WayBits'(w);
          end
      end
  end

  always_ff @(posedge clk_i) begin
    if (clear_i) valid_q[set_i] <= '0;
    else if (drop_all_i) valid_q[set_i] <= valid_o & ~match;
    else if (drop_first_i) valid_q[set_i] <= valid_o & ~(Ways'(1) << found_way_o);
    else if (write_i) begin
      valid_q[set_i] <= valid_o | Ways'(1) << way_i;
      page_q[entry_o] <= page_i;
      size_q[entry_o] <= size_i;
      asid_q[entry_o] <= asid_i;
      global_q[entry_o] <= write_global_i;
    end
  end

`ifdef FORMAL
  // Whatever the address and ASID, at most one entry matches, in all sets and of all sizes.
  logic [Sets-1:0] cleared_q = '0;

  always_ff @(posedge clk_i) if (clear_i) cleared_q[set_i] <= 1'b1;

  for (genvar a = 0; a < Entries; a++) begin : g_entry
    for (genvar b = 0; b < a; b++) begin : g_other
      always_comb
        if (&cleared_q && valid_q[a/Ways][a%Ways] && valid_q[b/Ways][b%Ways]
            && (global_q[a] || global_q[b] || asid_q[a] == asid_q[b]))
          assert (!overlap(page_q[a], size_q[a], page_q[b], size_q[b]));
    end
  end
`endif
endmodule
