// The page-table walker: the RISC-V privileged specification's algorithm, for a user-mode access.
module mmu_walker (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic [1:0]         ad_bits_i,
  input  logic [4:0]         page_shift_i,
  input  logic [4:0]         index_bits_i,
  input  mmu_pkg::level_t    top_level_i,
  input  mmu_pkg::page_t     page_mask_i,  // drops the sign extension
  input  mmu_pkg::frame_t    root_i,

  // The operands hold from the cycle after the start until it is done.
  input  logic               start_i,
  input  logic               hold_i,  // the walk caches are taking their time
  input  mmu_pkg::page_t     page_i,
  input  mmu_pkg::rights_t   right_i,
  input  mmu_pkg::marks_t    marks_i,
  output logic               done_o,
  output logic               fault_o,
  output mmu_pkg::leaf_t     leaf_o,

  // The walk caches. A fill takes its pointer from `leaf_o`.
  output logic               search_o,
  input  mmu_pkg::level_t    hit_level_i,
  input  mmu_pkg::frame_t    hit_table_i,
  input  logic               hit_global_i,
  output logic               fill_o,

  output mmu_pkg::level_t    level_o,
  output logic               mem_req_o,
  output logic               mem_write_o,
  output mmu_pkg::physical_t mem_address_o,
  output mmu_pkg::word_t     mem_data_o,
  input  logic               mem_ack_i,
  input  mmu_pkg::word_t     mem_data_i
);
  typedef enum logic [2:0] {Idle, Search, Read, Check, Mark, Fault} state_e;

  state_e state_q;
  mmu_pkg::level_t level_q;
  mmu_pkg::frame_t table_q;
  logic global_q;
  mmu_pkg::pte_t pte_q;

  logic is_leaf, malformed, aligned, marked, allowed, descend;

  always_comb begin
    {is_leaf, malformed, aligned, marked, allowed, descend} = '0;
    if (state_q == Check) begin
      is_leaf = pte_q.r || pte_q.x;
      malformed = !pte_q.v || pte_q.reserved != '0 || pte_q.w && !pte_q.r
                  || !is_leaf && (pte_q.u || pte_q.a || pte_q.d);
      aligned = level_q < 6'(mmu_pkg::Sizes)
                && (60'(pte_q.frame) & mmu_pkg::span_mask(level_q, index_bits_i)) == '0;
      marked = (marks_i & ~{pte_q.d, pte_q.a}) == '0;
      allowed = !malformed && is_leaf && aligned && pte_q.u
                && ({pte_q.x, pte_q.w, pte_q.r} & right_i) != '0
                && (marked || ad_bits_i != mmu_pkg::AdFault);
      descend = !malformed && !is_leaf && level_q != '0;
    end
  end

  // A table fills a page, so the PTE's size is what the index leaves of the offset.
  mmu_pkg::page_t index;
  assign index = mmu_pkg::page_at_level(page_i & page_mask_i, level_q, index_bits_i)
                 & mmu_pkg::span_mask(6'd1, index_bits_i);
  assign mem_address_o = mmu_pkg::PhysicalBits'(
      64'(table_q) << page_shift_i | 64'(index) << page_shift_i - index_bits_i);

  assign mem_req_o = state_q == Read || state_q == Mark;
  assign mem_write_o = state_q == Mark;
  assign mem_data_o = pte_q;
  assign level_o = level_q;
  assign search_o = state_q == Search && !hold_i;
  assign fill_o = descend;
  assign fault_o = state_q == Fault;
  assign done_o = state_q == Idle || state_q == Fault;
  assign leaf_o = {
    mmu_pkg::FrameBits'(pte_q.frame), level_q[2:0], global_q || pte_q.g,
    pte_q.d, pte_q.a, pte_q.x, pte_q.w, pte_q.r
  };

  always_ff @(posedge clk_i) begin
    unique case (state_q)
      Search: begin
        if (hit_level_i == '0) {level_q, table_q, global_q} <= {top_level_i, root_i, 1'b0};
        else {level_q, table_q, global_q} <= {hit_level_i - 1'b1, hit_table_i, hit_global_i};
        if (!hold_i) state_q <= Read;
      end
      Read: begin
        pte_q <= mem_data_i;
        if (mem_ack_i) state_q <= Check;
      end
      Check: begin
        if (descend) begin
          {level_q, table_q, global_q} <= {level_q - 1'b1, leaf_o.frame, leaf_o.is_global};
          state_q <= Read;
        end else if (!allowed) state_q <= Fault;
        else if (!marked && ad_bits_i == mmu_pkg::AdHardware) begin
          {pte_q.d, pte_q.a} <= {pte_q.d, pte_q.a} | marks_i;
          state_q <= Mark;
        end else state_q <= Idle;
      end
      Mark: if (mem_ack_i) state_q <= Idle;
      default: if (start_i) state_q <= Search;
    endcase
    if (!rst_ni) state_q <= Idle;
  end
endmodule
