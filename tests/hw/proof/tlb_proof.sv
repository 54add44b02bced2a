// A TLB of two sets and two ways, with pages of two sizes, under any commands for ever.
// That at most one entry matches is asserted in mmu_tags; that a flushed one never hits, here.
module tlb_proof (
  input logic       clk_i,
  input logic [2:0] command_i,
  input logic [2:0] page_i,
  input logic       asid_i,
  input logic       size_i,
  input logic       global_i,
  input logic [1:0] form_i,
  input logic [1:0] marks_i,
  input logic       hold_i,
  input logic       paid_i,

  // Chosen once, at reset.
  input logic       defer_i,
  input logic [2:0] watched_page_i,
  input logic       watched_asid_i
);
  logic rst_n = 1'b0;
  logic [1:0] marks;
  logic [2:0] watched_page, page, command;
  logic defer, watched_asid, asid, size, is_global, ready, done, hit;
  mmu_pkg::flush_t form;
  mmu_pkg::leaf_t hit_leaf;

  assign ready = rst_n && done && !hold_i;
  assign command = ready && command_i <= mmu_pkg::Flush ? command_i : mmu_pkg::Rest;

  always_ff @(posedge clk_i) begin
    rst_n <= 1'b1;
    if (!rst_n) {defer, watched_page, watched_asid} <= {defer_i, watched_page_i, watched_asid_i};
    if (ready) {page, asid, size, is_global, marks} <= {page_i, asid_i, size_i, global_i, marks_i};
    if (ready && command != mmu_pkg::Flush) form <= form_i;
  end

  mmu_tlb #(.Entries(4), .Sets(2), .Ways(2)) u_tlb (
    .clk_i,
    .rst_ni       (rst_n),
    .sets_i       (16'd2),
    .ways_i       (16'd2),
    .policy_i     (2'd0),
    .seed_i       (31'd0),
    .index_bits_i (5'd1),
    .defer_i      (defer),
    .command_i    (command),
    .hold_i,
    .done_o       (done),
    .page_i       (60'(page)),
    .asid_i       (asid),
    .right_i      (3'b001),
    .marks_i      (marks),
    .flush_i      (form),
    .leaf_i       ({1'b0, 3'(size), is_global, 2'b00, 3'b001}),
    .pte_address_i(1'b0),
    .hit_o        (hit),
    .leaf_o       (hit_leaf),
    .pte_address_o(),
    .owed_o       (),
    .paid_i
  );

  // Whether the watched page has had an entry of each kind since the last flush that covered it.
  logic may_hit_private, may_hit_global, fills, flushes;

  assign fills = (command == mmu_pkg::Fill || command == mmu_pkg::Refresh)
                 && page_i >> size_i == watched_page >> size_i;
  assign flushes = command == mmu_pkg::Flush && (!form.by_address || page_i == watched_page);

  always_ff @(posedge clk_i) begin
    if (fills && global_i) may_hit_global <= 1'b1;
    if (fills && !global_i && asid_i == watched_asid) may_hit_private <= 1'b1;
    if (!rst_n || flushes && !form.by_asid) {may_hit_private, may_hit_global} <= '0;
    if (flushes && asid_i == watched_asid) may_hit_private <= 1'b0;
  end

  always_comb
    if (rst_n && hit && page == watched_page && asid == watched_asid)
      assert (hit_leaf.is_global ? may_hit_global : may_hit_private);
endmodule
