// The MMU. docs/hardware.md describes its ports and their timing.
module mmu (
  input  logic              clk_i,
  input  logic              rst_ni,  // synchronous; hold it for four edges
  input  mmu_pkg::straps_t  straps_i,

`ifndef SYNTHESIS
  // Only to find one's place in a waveform.
  /* verilator lint_off UNUSEDSIGNAL */
  input  mmu_pkg::word_t    instruction_i,
  input  mmu_pkg::word_t    cycle_i,
  /* verilator lint_on UNUSEDSIGNAL */
`endif

  // A translation (kind: the access; data: the address) or a register write (kind: its number).
  input  logic              req_valid_i,
  output logic              req_ready_o,
  input  logic              req_register_i,
  input  logic [2:0]        req_kind_i,
  input  mmu_pkg::word_t    req_data_i,

  // One for each request, for one cycle.
  output logic              rsp_valid_o,
  output mmu_pkg::outcome_e rsp_outcome_o,
  output mmu_pkg::word_t    rsp_physical_o,

  // A PTE's read or write, which holds until it is acknowledged.
  output logic              mem_req_o,
  output logic              mem_write_o,
  output logic              mem_wide_o,  // 8 bytes, not 4
  output mmu_pkg::level_t   mem_level_o,
  output mmu_pkg::word_t    mem_address_o,
  output mmu_pkg::word_t    mem_data_o,
  input  logic              mem_ack_i,
  input  mmu_pkg::word_t    mem_data_i,

  // For performance counters. Each event lasts one cycle.
  output mmu_pkg::charge_e  charge_o,
  output logic              looked_o,
  output logic [1:0]        looked_tlb_o,
  output logic              looked_hit_o,
  output logic              walked_o,
  output logic              searched_o,  // the walk caches
  output mmu_pkg::level_t   searched_level_o  // of the pointer found, or 0
);
  /* verilator lint_off UNUSEDSIGNAL */  // the address width, which only mmu_straps needs
  mmu_pkg::straps_t straps;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [4:0] index_bits;
  mmu_pkg::level_t top_level;
  mmu_pkg::page_t page_mask;
  mmu_pkg::word_t extension_mask;
  logic defer, has_caches;

  mmu_straps u_straps (
    .clk_i,
    .rst_ni,
    .straps_i,
    .straps_o        (straps),
    .index_bits_o    (index_bits),
    .top_level_o     (top_level),
    .page_mask_o     (page_mask),
    .extension_mask_o(extension_mask),
    .wide_o          (mem_wide_o)
  );

  assign defer = straps.ad_bits == mmu_pkg::AdDeferred;
  assign has_caches = !straps.software_refill && straps.walk_cache_entries != '0 && top_level != '0;

  mmu_pkg::frame_t root;
  mmu_pkg::asid_t current_asid, flush_asid, asid;
  mmu_pkg::word_t reg_address;
  mmu_pkg::leaf_t reg_leaf;
  mmu_pkg::physical_t reg_pte_address;

  mmu_registers u_registers (
    .clk_i,
    .rst_ni,
    .write_i      (req_valid_i && req_ready_o && req_register_i),
    .number_i     (req_kind_i),
    .data_i       (req_data_i),
    .root_o       (root),
    .asid_o       (current_asid),
    .flush_asid_o (flush_asid),
    .address_o    (reg_address),
    .leaf_o       (reg_leaf),
    .pte_address_o(reg_pte_address)
  );

  mmu_pkg::page_t page;
  mmu_pkg::rights_t right;
  mmu_pkg::marks_t marks, owed;
  mmu_pkg::flush_t flush;
  mmu_pkg::leaf_t leaf, tlb_leaf, walk_leaf;
  mmu_pkg::physical_t pte_address, tlb_pte_address, walk_pte_address;
  mmu_pkg::command_e tlb_command;
  logic [1:0] tlb_target;
  logic hold, flushing, flush_start, flush_caches;
  logic tlb_present, tlb_done, walk_start, walk_done, walk_fault, paid;

  assign asid = flushing ? flush_asid : current_asid;

  mmu_control u_control (
    .clk_i,
    .rst_ni,
    .has_l1i_i         (straps.l1i.sets != '0),
    .software_refill_i (straps.software_refill),
    .defer_i           (defer),
    .page_shift_i      (straps.page_shift),
    .index_bits_i      (index_bits),
    .top_level_i       (top_level),
    .extension_mask_i  (extension_mask),
    .sign_extends_i    (mem_wide_o),
    .req_valid_i,
    .req_ready_o,
    .req_register_i,
    .req_kind_i,
    .req_data_i,
    .rsp_valid_o,
    .rsp_outcome_o,
    .rsp_physical_o,
    .reg_address_i     (reg_address),
    .reg_leaf_i        (reg_leaf),
    .reg_pte_address_i (reg_pte_address),
    .page_o            (page),
    .right_o           (right),
    .marks_o           (marks),
    .flushing_o        (flushing),
    .flush_o           (flush),
    .leaf_o            (leaf),
    .pte_address_o     (pte_address),
    .hold_i            (hold),
    .flush_start_o     (flush_start),
    .flush_caches_o    (flush_caches),
    .tlb_command_o     (tlb_command),
    .tlb_target_o      (tlb_target),
    .tlb_present_i     (tlb_present),
    .tlb_done_i        (tlb_done),
    .tlb_hit_i         (looked_hit_o),
    .tlb_leaf_i        (tlb_leaf),
    .tlb_pte_address_i (tlb_pte_address),
    .walk_start_o      (walk_start),
    .walk_done_i       (straps.software_refill || walk_done),
    .walk_fault_i      (straps.software_refill || walk_fault),
    .walk_leaf_i       (straps.software_refill ? '0 : walk_leaf),
    .walk_pte_address_i(straps.software_refill ? '0 : walk_pte_address),
    .looked_o,
    .looked_tlb_o
  );

  mmu_pkg::count_t tlb_latency, step_cycles;

  mmu_tlbs u_tlbs (
    .clk_i,
    .rst_ni,
    .l1i_i        (straps.l1i),
    .l1d_i        (straps.l1d),
    .l2_i         (straps.l2),
    .seed_i       (straps.seed),
    .index_bits_i (index_bits),
    .defer_i      (defer),
    .target_i     (tlb_target),
    .present_o    (tlb_present),
    .latency_o    (tlb_latency),
    .command_i    (tlb_command),
    .hold_i       (hold),
    .done_o       (tlb_done),
    .page_i       (page),
    .asid_i       (asid),
    .right_i      (right),
    .marks_i      (marks),
    .flush_i      (flush),
    .leaf_i       (leaf),
    .pte_address_i(pte_address),
    .hit_o        (looked_hit_o),
    .leaf_o       (tlb_leaf),
    .pte_address_o(tlb_pte_address),
    .owed_o       (owed),
    .paid_i       (paid)
  );

  assign step_cycles = tlb_command == mmu_pkg::Lookup ? tlb_latency
                     : walk_start && has_caches       ? straps.walk_cache_latency
                     : flush_start                    ? straps.flush_time
                     :                                  '0;

  mmu_timer u_timer (
    .clk_i,
    .rst_ni,
    .cycles_i     (step_cycles),
    .account_i    (walk_start ? mmu_pkg::ChargeWalk : mmu_pkg::ChargeTlb),
    .memory_wait_i(mem_req_o && !mem_ack_i),
    .hold_o       (hold),
    .charge_o
  );

  mmu_pkg::level_t walk_level;
  mmu_pkg::frame_t cached_table;
  mmu_pkg::word_t walk_data, back_data;
  logic search, cached_global, cache_fill, walk_req, walk_write, back_req, back_write;

  mmu_walker u_walker (
    .clk_i,
    .rst_ni,
    .ad_bits_i    (straps.ad_bits),
    .page_shift_i (straps.page_shift),
    .index_bits_i (index_bits),
    .top_level_i  (top_level),
    .page_mask_i  (page_mask),
    .root_i       (root),
    .start_i      (walk_start),
    .hold_i       (hold),
    .page_i       (page),
    .right_i      (right),
    .marks_i      (marks),
    .done_o       (walk_done),
    .fault_o      (walk_fault),
    .leaf_o       (walk_leaf),
    .search_o     (search),
    .hit_level_i  (searched_level_o),
    .hit_table_i  (cached_table),
    .hit_global_i (cached_global),
    .fill_o       (cache_fill),
    .level_o      (walk_level),
    .mem_req_o    (walk_req),
    .mem_write_o  (walk_write),
    .mem_address_o(walk_pte_address),
    .mem_data_o   (walk_data),
    .mem_ack_i,
    .mem_data_i
  );

  assign walked_o = !straps.software_refill && search;
  assign searched_o = has_caches && search;

  mmu_walk_caches u_walk_caches (
    .clk_i,
    .rst_ni,
    .entries_i   (has_caches ? straps.walk_cache_entries : '0),
    .top_level_i (top_level),
    .index_bits_i(index_bits),
    .page_i      (page),
    .asid_i      (asid),
    .search_i    (search),
    .hit_level_o (searched_level_o),
    .table_o     (cached_table),
    .global_o    (cached_global),
    .fill_i      (cache_fill),
    .fill_level_i(walk_level),
    .table_i     (walk_leaf.frame),
    .global_i    (walk_leaf.is_global),
    .flush_i     (flush_caches),
    .form_i      (flush)
  );

  mmu_write_back u_write_back (
    .clk_i,
    .rst_ni,
    .owed_i     (owed),
    .frame_i    (tlb_leaf.frame),
    .paid_o     (paid),
    .mem_req_o  (back_req),
    .mem_write_o(back_write),
    .mem_data_o (back_data),
    .mem_ack_i,
    .mem_data_i
  );

  // The walker and the write-back never work at once.
  always_comb begin
    {mem_req_o, mem_write_o, mem_level_o, mem_address_o, mem_data_o} = '0;
    if (back_req) begin
      {mem_req_o, mem_write_o, mem_level_o} = {1'b1, back_write, 6'(tlb_leaf.size)};
      mem_address_o = 64'(tlb_pte_address);
      mem_data_o = back_data;
    end else if (walk_req && !straps.software_refill) begin
      {mem_req_o, mem_write_o, mem_level_o} = {1'b1, walk_write, walk_level};
      mem_address_o = 64'(walk_pte_address);
      mem_data_o = walk_data;
    end
  end
endmodule
