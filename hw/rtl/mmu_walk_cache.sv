// The pointers found at one level of the tables: fully associative, LRU, private to an ASID.
module mmu_walk_cache #(
  parameter int Entries = 4
) (
  input  logic            clk_i,
  input  logic            rst_ni,
  input  mmu_pkg::count_t entries_i,

  input  mmu_pkg::page_t  page_i,  // divided by the pages that a pointer covers
  input  mmu_pkg::asid_t  asid_i,

  input  logic            search_i,
  output logic            hit_o,
  output mmu_pkg::frame_t table_o,
  output logic            global_o,  // this pointer, or one above it, has G
  input  logic            use_i,

  input  logic            fill_i,  // only after a miss
  input  mmu_pkg::frame_t table_i,
  input  logic            global_i,

  input  logic            flush_i,
  input  mmu_pkg::flush_t form_i
);
  localparam int WayBits = mmu_pkg::bits_for(Entries);

  logic [mmu_pkg::FrameBits:0] pointer_q[Entries];
  logic [WayBits-1:0] found_way, choice, way, entry;
  logic [Entries-1:0] valid;
  mmu_pkg::size_t unused_size;
  logic unused_global;

  assign way = fill_i ? choice : found_way;
  assign {global_o, table_o} = pointer_q[entry];

  always_ff @(posedge clk_i) if (fill_i) pointer_q[entry] <= {global_i, table_i};

  mmu_tags #(.Entries(Entries), .Sets(1), .Ways(Entries)) u_tags (
    .clk_i,
    .ways_i        (entries_i),
    .index_bits_i  (5'd0),
    .set_i         (1'b0),
    .page_i        (mmu_pkg::PageBits'(page_i)),
    .size_i        (3'd0),
    .asid_i,
    .search_i      (search_i || flush_i),
    .any_page_i    (flush_i && !form_i.by_address),
    .any_size_i    (1'b1),
    .owner_i       (flush_i && !form_i.by_asid ? mmu_pkg::Anyone : mmu_pkg::Private),
    .found_o       (hit_o),
    .found_way_o   (found_way),
    .valid_o       (valid),
    .way_i         (way),
    .entry_o       (entry),
    .size_o        (unused_size),
    .global_o      (unused_global),
    .clear_i       (!rst_ni),
    .drop_all_i    (flush_i),
    .drop_first_i  (1'b0),
    .write_i       (fill_i),
    .write_global_i(1'b0)
  );

  mmu_replacement #(.Sets(1), .Ways(Entries)) u_replacement (
    .clk_i,
    .rst_ni,
    .ways_i  (entries_i),
    .policy_i(mmu_pkg::Lru),
    .seed_i  (31'd0),
    .set_i   (1'b0),
    .clear_i (!rst_ni),
    .hit_i   (use_i),
    .fill_i,
    .way_i   (way),
    .choose_i(fill_i),
    .valid_i (valid),
    .choice_o(choice)
  );
endmodule
