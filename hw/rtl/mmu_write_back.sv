// Pays the referenced and dirty bits that a leaving TLB entry owes, provided that its PTE still
// maps the same frame.
module mmu_write_back (
  input  logic            clk_i,
  input  logic            rst_ni,

  input  mmu_pkg::marks_t owed_i,  // holds until paid
  input  mmu_pkg::frame_t frame_i,
  output logic            paid_o,

  output logic            mem_req_o,
  output logic            mem_write_o,
  output mmu_pkg::word_t  mem_data_o,
  input  logic            mem_ack_i,
  input  mmu_pkg::word_t  mem_data_i
);
  typedef enum logic [1:0] {Read, Check, Write, Paid} state_e;

  state_e state_q;
  mmu_pkg::pte_t pte_q;
  logic same_page, lacking;

  assign same_page = pte_q.v && (pte_q.r || pte_q.x) && pte_q.reserved == '0
                     && pte_q.frame == 44'(frame_i);
  assign lacking = (owed_i & ~{pte_q.d, pte_q.a}) != '0;

  assign mem_req_o = owed_i != '0 && (state_q == Read || state_q == Write);
  assign mem_write_o = state_q == Write;
  assign mem_data_o = pte_q;
  assign paid_o = state_q == Paid;

  always_ff @(posedge clk_i) begin
    unique case (state_q)
      Read: begin
        pte_q <= mem_data_i;
        if (mem_req_o && mem_ack_i) state_q <= Check;
      end
      Check: begin
        {pte_q.d, pte_q.a} <= {pte_q.d, pte_q.a} | owed_i;
        state_q <= same_page && lacking ? Write : Paid;
      end
      Write: if (mem_ack_i) state_q <= Paid;
      default: state_q <= Read;
    endcase
    if (!rst_ni) state_q <= Read;
  end
endmodule
