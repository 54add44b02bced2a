// The three TLBs behind one port. Only one works at a time, so their answers are ORed.
module mmu_tlbs (
  input  logic                 clk_i,
  input  logic                 rst_ni,
  input  mmu_pkg::tlb_straps_t l1i_i,
  input  mmu_pkg::tlb_straps_t l1d_i,
  input  mmu_pkg::tlb_straps_t l2_i,
  input  logic [30:0]          seed_i,
  input  logic [4:0]           index_bits_i,
  input  logic                 defer_i,

  input  logic [1:0]           target_i,  // of the command
  output logic                 present_o,  // the target
  output mmu_pkg::count_t      latency_o,

  // As in mmu_tlb.
  input  mmu_pkg::command_e    command_i,
  input  logic                 hold_i,
  output logic                 done_o,
  input  mmu_pkg::page_t       page_i,
  input  mmu_pkg::asid_t       asid_i,
  input  mmu_pkg::rights_t     right_i,
  input  mmu_pkg::marks_t      marks_i,
  input  mmu_pkg::flush_t      flush_i,
  input  mmu_pkg::leaf_t       leaf_i,
  input  mmu_pkg::physical_t   pte_address_i,
  output logic                 hit_o,
  output mmu_pkg::leaf_t       leaf_o,
  output mmu_pkg::physical_t   pte_address_o,
  output mmu_pkg::marks_t      owed_o,
  input  logic                 paid_i
);
  function automatic int pick(int id, int l1i, int l1d, int l2);
    pick = id == 0 ? l1i : id == 1 ? l1d : l2;
  endfunction

  for (genvar id = 0; id < 3; id++) begin : g_tlb
    logic [1:0] policy;
    mmu_pkg::count_t own_latency, ways, sets;
    mmu_pkg::command_e command;
    logic present, done, hit;
    mmu_pkg::count_t latency;
    mmu_pkg::leaf_t leaf;
    mmu_pkg::physical_t pte_address;
    mmu_pkg::marks_t owed;

    assign {policy, own_latency, ways, sets} = id == 0 ? l1i_i : id == 1 ? l1d_i : l2_i;
    assign present = target_i == 2'(id) && sets != '0;
    assign latency = present ? own_latency : '0;
    assign command = present ? command_i : mmu_pkg::Rest;

    mmu_tlb #(
      .Entries(pick(id, mmu_pkg::L1iEntries, mmu_pkg::L1dEntries, mmu_pkg::L2Entries)),
      .Sets   (pick(id, mmu_pkg::L1iSets, mmu_pkg::L1dSets, mmu_pkg::L2Sets)),
      .Ways   (pick(id, mmu_pkg::L1iWays, mmu_pkg::L1dWays, mmu_pkg::L2Ways))
    ) u_tlb (
      .clk_i,
      .rst_ni,
      .sets_i       (sets),
      .ways_i       (ways),
      .policy_i     (policy),
      .seed_i       (seed_i * 31'd3 + 31'(id)),
      .index_bits_i,
      .defer_i      (defer_i && 2'(id) != mmu_pkg::L2),
      .command_i    (command),
      .hold_i,
      .done_o       (done),
      .page_i,
      .asid_i,
      .right_i,
      .marks_i,
      .flush_i,
      .leaf_i,
      .pte_address_i,
      .hit_o        (hit),
      .leaf_o       (leaf),
      .pte_address_o(pte_address),
      .owed_o       (owed),
      .paid_i
    );
  end

  assign present_o = g_tlb[0].present | g_tlb[1].present | g_tlb[2].present;
  assign latency_o = g_tlb[0].latency | g_tlb[1].latency | g_tlb[2].latency;
  assign done_o = g_tlb[0].done & g_tlb[1].done & g_tlb[2].done;
  assign hit_o = g_tlb[0].hit | g_tlb[1].hit | g_tlb[2].hit;
  assign leaf_o = g_tlb[0].leaf | g_tlb[1].leaf | g_tlb[2].leaf;
  assign pte_address_o = g_tlb[0].pte_address | g_tlb[1].pte_address | g_tlb[2].pte_address;
  assign owed_o = g_tlb[0].owed | g_tlb[1].owed | g_tlb[2].owed;
endmodule
