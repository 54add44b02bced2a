// What a TLB's entries hold beside their tags, and the referenced and dirty bits that they owe.
module mmu_tlb_data #(
  parameter int Entries = 16,
  localparam int EntryBits = mmu_pkg::bits_for(Entries)
) (
  input  logic                 clk_i,
  input  logic                 defer_i,
  input  logic [EntryBits-1:0] entry_i,

  input  logic                 read_i,  // outputs are zero without it
  input  logic                 leaving_i,
  input  mmu_pkg::size_t       size_i,  // from its tag
  input  logic                 global_i,
  output mmu_pkg::leaf_t       leaf_o,
  output mmu_pkg::physical_t   pte_address_o,
  output mmu_pkg::marks_t      owed_o,
  input  logic                 paid_i,

  // An access uses the entry, or writes it.
  input  mmu_pkg::rights_t     right_i,
  input  mmu_pkg::marks_t      marks_i,
  input  logic                 use_i,
  input  logic                 write_i,
  input  mmu_pkg::frame_t      write_frame_i,
  input  mmu_pkg::rights_t     write_rights_i,
  input  mmu_pkg::marks_t      write_marks_i,
  input  mmu_pkg::physical_t   write_pte_address_i
);
  logic [mmu_pkg::FrameBits-1:0]    frame_q      [Entries];
  logic [2:0]                       rights_q     [Entries];
  logic [1:0]                       marks_q      [Entries];  // as the PTE had them
  logic [1:0]                       owed_q       [Entries];  // set since
  logic [mmu_pkg::PhysicalBits-1:0] pte_address_q[Entries];

  always_comb begin
    leaf_o = '0;
    pte_address_o = '0;
    owed_o = '0;
    if (read_i) begin
      leaf_o = {frame_q[entry_i], size_i, global_i, marks_q[entry_i], rights_q[entry_i]};
      pte_address_o = pte_address_q[entry_i];
      if (defer_i && leaving_i) owed_o = owed_q[entry_i];
    end
  end

  always_ff @(posedge clk_i) begin
    if (write_i) begin
      frame_q[entry_i] <= write_frame_i;
      rights_q[entry_i] <= write_rights_i;
      marks_q[entry_i] <= write_marks_i;
      pte_address_q[entry_i] <= write_pte_address_i;
    end

    if (defer_i) begin
      if (write_i) owed_q[entry_i] <= marks_i & ~write_marks_i;
      else if (paid_i && owed_o != '0) owed_q[entry_i] <= '0;
      else if (use_i && (leaf_o.rights & right_i) != '0)
        owed_q[entry_i] <= owed_q[entry_i] | marks_i & ~leaf_o.marks;
    end
  end
endmodule
