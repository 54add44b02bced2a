// Takes one request at a time through the TLBs and the walker, so that no flush can fall within a
// walk. The edge that ends a request can start the next: hits of latency 1 take an edge each.
module mmu_control (
  input  logic               clk_i,
  input  logic               rst_ni,
  input  logic               has_l1i_i,
  input  logic               software_refill_i,
  input  logic               defer_i,
  input  logic [4:0]         page_shift_i,
  input  logic [4:0]         index_bits_i,
  input  mmu_pkg::level_t    top_level_i,
  input  mmu_pkg::word_t     extension_mask_i,
  input  logic               sign_extends_i,

  // As in mmu.
  input  logic               req_valid_i,
  output logic               req_ready_o,
  input  logic               req_register_i,
  input  logic [2:0]         req_kind_i,
  input  mmu_pkg::word_t     req_data_i,
  output logic               rsp_valid_o,
  output mmu_pkg::outcome_e  rsp_outcome_o,
  output mmu_pkg::word_t     rsp_physical_o,

  input  mmu_pkg::word_t     reg_address_i,
  input  mmu_pkg::leaf_t     reg_leaf_i,
  input  mmu_pkg::physical_t reg_pte_address_i,

  // The operands of every unit.
  output mmu_pkg::page_t     page_o,
  output mmu_pkg::rights_t   right_o,
  output mmu_pkg::marks_t    marks_o,
  output logic               flushing_o,
  output mmu_pkg::flush_t    flush_o,
  output mmu_pkg::leaf_t     leaf_o,
  output mmu_pkg::physical_t pte_address_o,

  input  logic               hold_i,
  output logic               flush_start_o,
  output logic               flush_caches_o,

  output mmu_pkg::command_e  tlb_command_o,
  output logic [1:0]         tlb_target_o,
  input  logic               tlb_present_i,
  input  logic               tlb_done_i,
  input  logic               tlb_hit_i,
  input  mmu_pkg::leaf_t     tlb_leaf_i,
  input  mmu_pkg::physical_t tlb_pte_address_i,

  output logic               walk_start_o,
  input  logic               walk_done_i,
  input  logic               walk_fault_i,
  input  mmu_pkg::leaf_t     walk_leaf_i,
  input  mmu_pkg::physical_t walk_pte_address_i,

  output logic               looked_o,
  output logic [1:0]         looked_tlb_o
);
  typedef enum logic [3:0] {
    Idle, LookFirst, LookSecond, Walk, FillSecond, FillFirst,
    FlushWait, FlushTlb, FlushCaches, Refuse, Acknowledge
  } state_e;

  state_e state_q, state_d, next_step, first_step;
  mmu_pkg::word_t address_q, address_d;
  logic [1:0] access_q, access_d;
  logic translating_q, fits_q, first_missed_q, present_q;

  // The request in progress.
  logic step_done, serves;

  assign page_o = 60'(address_q >> page_shift_i);
  assign right_o = mmu_pkg::right_needed(access_q);
  assign marks_o = translating_q ? mmu_pkg::marks_left(access_q) : '0;
  assign flushing_o = state_q == FlushTlb || state_q == FlushCaches;
  assign flush_caches_o = state_q == FlushCaches;
  assign step_done = !hold_i && tlb_done_i && walk_done_i;
  assign looked_o = step_done && present_q && (state_q == LookFirst || state_q == LookSecond);

  // An entry that lacks a right or a mark is a hit, but the page table has the last word.
  assign serves = (tlb_leaf_i.rights & right_o) != '0
                  && (defer_i || (marks_o & ~tlb_leaf_i.marks) == '0);

  always_comb begin
    next_step = Idle;
    rsp_outcome_o = mmu_pkg::Translated;
    unique case (state_q)
      LookFirst, LookSecond: begin
        if (serves) next_step = state_q == LookFirst ? Idle : FillFirst;
        else if (state_q == LookFirst && !tlb_hit_i) next_step = LookSecond;
        else if (software_refill_i) rsp_outcome_o = mmu_pkg::NeedsRefill;
        else next_step = Walk;
      end
      Walk: begin
        if (walk_fault_i) rsp_outcome_o = mmu_pkg::PageFault;
        else next_step = FillSecond;
      end
      FillSecond: next_step = FillFirst;
      FlushWait:  if (fits_q || !flush_o.by_address) next_step = FlushTlb;
      FlushTlb:   next_step = looked_tlb_o == mmu_pkg::L2 ? FlushCaches : FlushTlb;
      Refuse:     rsp_outcome_o = mmu_pkg::PageFault;
      default:    ;
    endcase
  end

  mmu_pkg::frame_t frame;
  mmu_pkg::size_t size;

  assign frame = state_q == LookFirst ? tlb_leaf_i.frame : leaf_o.frame;
  assign size = state_q == LookFirst ? tlb_leaf_i.size : leaf_o.size;
  assign rsp_physical_o = 64'(frame) << page_shift_i
      | address_q & ~(~(64'(mmu_pkg::span_mask(6'(size), index_bits_i))) << page_shift_i);
  assign req_ready_o = step_done && next_step == Idle;
  assign rsp_valid_o = req_ready_o && state_q != Idle;

  // The request that arrives. FILL's data has the level in bits 7:0, and "for a fetch" in bit 8.
  logic accept, fits, size_exists;

  assign accept = req_valid_i && req_ready_o;
  assign address_d = req_register_i ? reg_address_i : req_data_i;
  assign fits = (address_d & extension_mask_i) == '0
                || sign_extends_i && (~address_d & extension_mask_i) == '0;
  assign size_exists = req_data_i[7:0] < 8'(mmu_pkg::Sizes) && req_data_i[7:0] <= 8'(top_level_i);

  always_comb begin
    first_step = Acknowledge;
    if (!req_register_i) first_step = fits ? LookFirst : Refuse;
    else if (req_kind_i == mmu_pkg::RegFlush) first_step = FlushWait;
    else if (req_kind_i == mmu_pkg::RegFill && fits && size_exists) first_step = FillSecond;

    access_d = access_q;
    if (accept && !req_register_i) access_d = req_kind_i[1:0];
    else if (accept) access_d = req_data_i[8] ? mmu_pkg::Fetch : mmu_pkg::Load;
  end

  // The step that the coming edge starts.
  assign state_d = accept ? first_step : next_step;
  assign walk_start_o = step_done && state_d == Walk;
  assign flush_start_o = step_done && state_d == FlushWait;

  always_comb begin
    tlb_command_o = mmu_pkg::Rest;
    tlb_target_o = access_d == mmu_pkg::Fetch && has_l1i_i ? mmu_pkg::L1i : mmu_pkg::L1d;
    if (state_d == LookSecond || state_d == FillSecond) tlb_target_o = mmu_pkg::L2;
    if (state_d == FlushTlb)
      tlb_target_o = state_q == FlushTlb ? looked_tlb_o + 1'b1 : mmu_pkg::L1i;
    if (step_done)
      unique case (state_d)
        LookFirst, LookSecond: tlb_command_o = mmu_pkg::Lookup;
        // A walk after a first-level hit displaces nothing from the second level.
        FillSecond: tlb_command_o = accept || first_missed_q ? mmu_pkg::Fill : mmu_pkg::Refresh;
        FillFirst: tlb_command_o = mmu_pkg::Fill;
        FlushTlb: tlb_command_o = mmu_pkg::Flush;
        default: ;
      endcase
  end

  always_ff @(posedge clk_i) begin
    if (step_done) begin
      state_q <= state_d;
      looked_tlb_o <= tlb_target_o;
      present_q <= tlb_present_i;
      if (state_q == LookFirst) first_missed_q <= !tlb_hit_i;
      if (state_q == LookSecond) {leaf_o, pte_address_o} <= {tlb_leaf_i, tlb_pte_address_i};
      if (state_q == Walk) {leaf_o, pte_address_o} <= {walk_leaf_i, walk_pte_address_i};
    end
    if (accept) begin
      address_q <= address_d;
      access_q <= access_d;
      translating_q <= !req_register_i;
      fits_q <= fits;
      flush_o <= req_data_i[1:0];
      leaf_o <= reg_leaf_i;
      leaf_o.size <= req_data_i[2:0];
      pte_address_o <= reg_pte_address_i;
    end
    if (!rst_ni) state_q <= Idle;
  end
endmodule
