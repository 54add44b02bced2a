// Stretches a step to its latency, and says whose cycle each edge was.
module mmu_timer (
  input  logic             clk_i,
  input  logic             rst_ni,

  input  mmu_pkg::count_t  cycles_i,  // of the step that this edge starts, or 0
  input  mmu_pkg::charge_e account_i,
  input  logic             memory_wait_i,

  output logic             hold_o,
  output mmu_pkg::charge_e charge_o  // for the edge that has just passed
);
  mmu_pkg::count_t left_q;

  assign hold_o = left_q != '0;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      left_q   <= '0;
      charge_o <= mmu_pkg::Uncharged;
    end else if (hold_o) begin
      left_q <= left_q - 1'b1;
    end else if (cycles_i != '0) begin
      left_q   <= cycles_i - 1'b1;
      charge_o <= account_i;
    end else begin
      charge_o <= memory_wait_i ? mmu_pkg::ChargeWalk : mmu_pkg::Uncharged;
    end
  end
endmodule
