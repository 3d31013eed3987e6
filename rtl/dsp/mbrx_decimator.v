// Decimation by 6000, from mixer products at 60 MS/s to 24-bit envelopes at 10 kS/s:
//
//   CIC / 300 -> 32 bits -> FIR / 5 -> 32 bits -> FIR / 4 -> 24 bits
//
// The last filter also corrects droop and gain, so that a tone of one ADC code reads 2048. Only it
// can saturate: the designer leaves the first FIR room for its worst case.
// Example: a full-scale tone reads 2^22, half the range, which leaves room for the 4 / pi of a
// clipped one.
`default_nettype none

module mbrx_decimator #(
    parameter integer CHANNELS = 18
) (
    input  wire                          clk_i,
    input  wire                          rst_i,
    input  wire        [CHANNELS*29-1:0] i_i,
    input  wire        [CHANNELS*29-1:0] q_i,
    output wire                          valid_o,
    output wire        [            4:0] channel_o,
    output wire signed [           23:0] i_o,
    output wire signed [           23:0] q_o,
    output wire                          saturated_o
);
  `include "mbrx_filters.vh"

  wire cic_valid, fir1_valid, unused_fir1_saturated;
  wire [4:0] cic_channel, fir1_channel;
  wire signed [31:0] cic_i, cic_q, fir1_i, fir1_q;

  mbrx_cic #(
      .CHANNELS(CHANNELS)
  ) u_cic (
      .clk_i    (clk_i),
      .rst_i    (rst_i),
      .i_i      (i_i),
      .q_i      (q_i),
      .valid_o  (cic_valid),
      .channel_o(cic_channel),
      .i_o      (cic_i),
      .q_o      (cic_q)
  );

  mbrx_fir #(
      .CHANNELS    (CHANNELS),
      .TAPS        (FIR1_TAPS),
      .COEFFICIENTS(FIR1_COEFFICIENTS),
      .DECIMATION  (FIR1_DECIMATION),
      .SHIFT       (FIR1_SHIFT),
      .OUT_BITS    (32),
      .PERIOD      (300 * FIR1_DECIMATION)
  ) u_fir1 (
      .clk_i      (clk_i),
      .rst_i      (rst_i),
      .valid_i    (cic_valid),
      .channel_i  (cic_channel),
      .i_i        (cic_i),
      .q_i        (cic_q),
      .valid_o    (fir1_valid),
      .channel_o  (fir1_channel),
      .i_o        (fir1_i),
      .q_o        (fir1_q),
      .saturated_o(unused_fir1_saturated)
  );

  mbrx_fir #(
      .CHANNELS    (CHANNELS),
      .TAPS        (FIR2_TAPS),
      .COEFFICIENTS(FIR2_COEFFICIENTS),
      .DECIMATION  (FIR2_DECIMATION),
      .SHIFT       (FIR2_SHIFT),
      .OUT_BITS    (24),
      .PERIOD      (6000 - 200)  // the framer needs the rest to send the frame
  ) u_fir2 (
      .clk_i      (clk_i),
      .rst_i      (rst_i),
      .valid_i    (fir1_valid),
      .channel_i  (fir1_channel),
      .i_i        (fir1_i),
      .q_i        (fir1_q),
      .valid_o    (valid_o),
      .channel_o  (channel_o),
      .i_o        (i_o),
      .q_o        (q_o),
      .saturated_o(saturated_o)
  );
endmodule

`default_nettype wire
