// Scales a carrier to DAC codes.
//
//   dac_o = carrier_i * amplitude_i / 2^21 while enable_i, else 0
//
// so amplitude_i is the peak code times 16. The quotient goes through mbrx_shaper. It is rounded to
// the nearest code instead with plain_i; with an amplitude of 0, so that off is silent; and with one
// over 8191 codes, which clips either way.
//
// Two's complement. Latency: 2 clocks, but only 1 from enable_i and dither_i.
// Example: amplitude_i = 9268 peaks at code 579, nominally 1 mA rms.
`default_nettype none

module mbrx_drive (
    input  wire               clk_i,
    input  wire               enable_i,
    input  wire               plain_i,
    input  wire        [16:0] amplitude_i,
    input  wire signed [17:0] carrier_i,
    input  wire        [ 7:0] dither_i,
    output reg signed  [13:0] dac_o
);
  localparam [16:0] MAX_AMPLITUDE = 17'd8191 * 17'd16;

  reg signed [34:0] product_q;
  reg shapes_q;
  wire signed [13:0] nearest, shaped;
  wire unused_saturated;

  mbrx_round #(
      .IN_BITS (35),
      .SHIFT   (21),
      .OUT_BITS(14)
  ) u_round (
      .value_i    (product_q),
      .value_o    (nearest),
      .saturated_o(unused_saturated)
  );

  mbrx_shaper u_shaper (
      .clk_i   (clk_i),
      .rst_i   (!(enable_i && shapes_q)),
      .value_i (product_q),
      .dither_i(dither_i),
      .code_o  (shaped)
  );

  always @(posedge clk_i) begin
    product_q <= carrier_i * $signed({1'b0, amplitude_i});
    shapes_q <= !plain_i && amplitude_i != 17'd0 && amplitude_i <= MAX_AMPLITUDE;
    dac_o <= !enable_i ? 14'sd0 : shapes_q ? shaped : nearest;
  end
endmodule

`default_nettype wire
