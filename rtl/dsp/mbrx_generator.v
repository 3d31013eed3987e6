// One generator: an oscillator that feeds both its DAC and the mixers, so they cannot drift apart.
//
// Counting from the clock on which the phase register holds sample n, dac_o shows that sample 7
// clocks later. cos_o and minus_sin_o follow LOOP_DELAY clocks after that, as the answer from the
// load does. A new amplitude and rounding reach the DAC on the same sample as a new frequency.
`default_nettype none

module mbrx_generator #(
    parameter integer LOOP_DELAY = 0
) (
    input  wire               clk_i,
    input  wire        [47:0] tuning_i,
    input  wire               load_i,
    input  wire        [47:0] phase_i,
    input  wire        [16:0] amplitude_i,
    input  wire               plain_i,
    input  wire               take_amplitude_i,  // and plain_i; 4 clocks after a frame's first phase
    input  wire               enable_i,          // 6 clocks after the phase
    input  wire        [ 7:0] dither_i,          // the same
    output wire signed [13:0] dac_o,
    output wire signed [17:0] cos_o,
    output wire signed [17:0] minus_sin_o
);
  wire signed [17:0] cos, minus_sin;
  reg [16:0] amplitude_q;
  reg plain_q;

  always @(posedge clk_i) if (take_amplitude_i) {plain_q, amplitude_q} <= {plain_i, amplitude_i};

  mbrx_nco u_nco (
      .clk_i      (clk_i),
      .tuning_i   (tuning_i),
      .load_i     (load_i),
      .phase_i    (phase_i),
      .cos_o      (cos),
      .minus_sin_o(minus_sin)
  );

  mbrx_drive u_drive (
      .clk_i      (clk_i),
      .enable_i   (enable_i),
      .plain_i    (plain_q),
      .amplitude_i(amplitude_q),
      .carrier_i  (cos),
      .dither_i   (dither_i),
      .dac_o      (dac_o)
  );

  mbrx_delay #(
      .WIDTH (36),
      .CLOCKS(2 + LOOP_DELAY)
  ) u_to_mixers (
      .clk_i (clk_i),
      .rst_i (1'b0),
      .data_i({minus_sin, cos}),
      .data_o({minus_sin_o, cos_o})
  );
endmodule

`default_nettype wire
