// Scales a carrier to DAC codes.
//
//   dac_o = clamp(round(carrier_i * amplitude_i / 2^21)) while enable_i, else 0
//
// so amplitude_i is the peak code times 16. Two's complement. Latency: 2 clocks, but only 1 from
// enable_i. Example: amplitude_i = 9268 peaks at code 579, nominally 1 mA rms.
`default_nettype none

module mbrx_drive (
    input  wire               clk_i,
    input  wire               enable_i,
    input  wire        [16:0] amplitude_i,
    input  wire signed [17:0] carrier_i,
    output reg signed  [13:0] dac_o
);
  reg signed [34:0] product_q;
  wire signed [13:0] code;
  wire unused_saturated;

  mbrx_round #(
      .IN_BITS (35),
      .SHIFT   (21),
      .OUT_BITS(14)
  ) u_round (
      .value_i    (product_q),
      .value_o    (code),
      .saturated_o(unused_saturated)
  );

  always @(posedge clk_i) begin
    product_q <= carrier_i * $signed({1'b0, amplitude_i});
    dac_o <= enable_i ? code : 14'sd0;
  end
endmodule

`default_nettype wire
