// Samples the straps during reset, and works out the format of the tables from them.
// With MMU_FIXED_STRAPS, synthesis leaves only the logic of that one configuration.
module mmu_straps (
  input  logic             clk_i,
  input  logic             rst_ni,
  input  mmu_pkg::straps_t straps_i,

  output mmu_pkg::straps_t straps_o,
  output logic [4:0]       index_bits_o,
  output mmu_pkg::level_t  top_level_o,
  output mmu_pkg::page_t   page_mask_o,  // the bits of a page number that index tables
  output mmu_pkg::word_t   extension_mask_o,  // the bits of an address that must be all alike
  output logic             wide_o  // 8-byte PTEs and sign extension, as on RV64
);
  logic [6:0] page_bits;

  assign wide_o = straps_o.address_bits > 7'd32;
  assign page_bits = straps_o.address_bits - 7'(straps_o.page_shift);

  // Each line needs the one before, so reset lasts four edges.
  always_ff @(posedge clk_i)
    if (!rst_ni) begin
`ifdef MMU_FIXED_STRAPS
      straps_o <= `MMU_FIXED_STRAPS;
`else
      straps_o <= straps_i;
`endif
      index_bits_o <= straps_o.page_shift - (wide_o ? 5'd3 : 5'd2);
      top_level_o <= 6'((page_bits - 1'b1) / 7'(index_bits_o));
      page_mask_o <= ~({60{1'b1}} << page_bits);
      extension_mask_o <= {64{1'b1}} << straps_o.address_bits - 7'(wide_o);
    end
endmodule
