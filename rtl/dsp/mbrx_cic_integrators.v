// The four integrators of one CIC lane, and its link in the chain that carries their last sums to
// the shared combs. See mbrx_cic for the arithmetic.
`default_nettype none

module mbrx_cic_integrators (
    input  wire        clk_i,
    input  wire        rst_i,
    input  wire [28:0] sample_i,
    input  wire        capture_i,
    input  wire        shift_i,
    input  wire [61:0] chain_i,
    output reg  [61:0] chain_o
);
  reg [61:0] sum1_q, sum2_q, sum3_q, sum4_q;

  always @(posedge clk_i) begin
    if (capture_i) chain_o <= sum4_q;
    else if (shift_i) chain_o <= chain_i;

    if (rst_i) begin
      sum4_q <= 62'd0;
      sum3_q <= 62'd0;
      sum2_q <= 62'd0;
      sum1_q <= 62'd0;
    end else begin
      sum4_q <= sum4_q + sum3_q;
      sum3_q <= sum3_q + sum2_q;
      sum2_q <= sum2_q + sum1_q;
      sum1_q <= sum1_q + {{33{sample_i[28]}}, sample_i};
    end
  end
endmodule

`default_nettype wire
