// The four integrators of one CIC lane, and its link in the chain that carries their last sums to
// the shared combs. mbrx_cic drives step_i, capture_i and shift_i, and gives the arithmetic.
`default_nettype none

module mbrx_cic_integrators #(
    parameter integer IN_BITS  = 29,
    parameter integer SUM_BITS = 62
) (
    input  wire                clk_i,
    input  wire                rst_i,
    input  wire [ IN_BITS-1:0] sample_i,
    input  wire [         3:0] step_i,     // bit k: a sample has reached integrator k + 1
    input  wire                capture_i,
    input  wire                shift_i,
    input  wire [SUM_BITS-1:0] chain_i,
    output reg  [SUM_BITS-1:0] chain_o
);
  reg [SUM_BITS-1:0] sum1_q, sum2_q, sum3_q, sum4_q;

  always @(posedge clk_i) begin
    if (capture_i) chain_o <= sum4_q;
    else if (shift_i) chain_o <= chain_i;

    if (rst_i) begin
      sum4_q <= {SUM_BITS{1'b0}};
      sum3_q <= {SUM_BITS{1'b0}};
      sum2_q <= {SUM_BITS{1'b0}};
      sum1_q <= {SUM_BITS{1'b0}};
    end else begin
      if (step_i[3]) sum4_q <= sum4_q + sum3_q;
      if (step_i[2]) sum3_q <= sum3_q + sum2_q;
      if (step_i[1]) sum2_q <= sum2_q + sum1_q;
      if (step_i[0]) sum1_q <= sum1_q + {{SUM_BITS - IN_BITS{sample_i[IN_BITS-1]}}, sample_i};
    end
  end
endmodule

`default_nettype wire
