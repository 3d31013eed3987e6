// All that one channel has to itself, which is all that runs at the sample rate: its mixer, and the
// CIC's integrators for I and Q. The sample reaches the mixer WAIT_CLOCKS after adc_i.
`default_nettype none

module mbrx_channel #(
    parameter integer OSCILLATORS = 3,
    parameter integer SOURCE_BITS = 2,
    parameter integer ADC_BITS    = 12,
    parameter integer SUM_BITS    = 62,
    parameter integer WAIT_CLOCKS = 0
) (
    input wire                      clk_i,
    input wire                      rst_i,
    input wire [      ADC_BITS-1:0] adc_i,
    input wire [   SOURCE_BITS-1:0] source_i,
    input wire [OSCILLATORS*18-1:0] cos_i,
    input wire [OSCILLATORS*18-1:0] minus_sin_i,

    // As in mbrx_cic_integrators.
    input  wire [         3:0] step_i,
    input  wire                capture_i,
    input  wire                shift_i,
    input  wire [SUM_BITS-1:0] chain_i_i,
    input  wire [SUM_BITS-1:0] chain_q_i,
    output wire [SUM_BITS-1:0] chain_i_o,
    output wire [SUM_BITS-1:0] chain_q_o
);
  wire [ADC_BITS-1:0] adc;
  wire [SOURCE_BITS-1:0] source;
  wire [ADC_BITS+16:0] mixed_i, mixed_q;

  mbrx_delay #(
      .WIDTH (SOURCE_BITS + ADC_BITS),
      .CLOCKS(WAIT_CLOCKS)
  ) u_wait (
      .clk_i (clk_i),
      .rst_i (1'b0),
      .data_i({source_i, adc_i}),
      .data_o({source, adc})
  );

  mbrx_mixer #(
      .OSCILLATORS(OSCILLATORS),
      .SOURCE_BITS(SOURCE_BITS),
      .ADC_BITS   (ADC_BITS)
  ) u_mixer (
      .clk_i      (clk_i),
      .adc_i      (adc),
      .source_i   (source),
      .cos_i      (cos_i),
      .minus_sin_i(minus_sin_i),
      .i_o        (mixed_i),
      .q_o        (mixed_q)
  );

  mbrx_cic_integrators #(
      .IN_BITS (ADC_BITS + 17),
      .SUM_BITS(SUM_BITS)
  ) u_i (
      .clk_i    (clk_i),
      .rst_i    (rst_i),
      .sample_i (mixed_i),
      .step_i   (step_i),
      .capture_i(capture_i),
      .shift_i  (shift_i),
      .chain_i  (chain_i_i),
      .chain_o  (chain_i_o)
  );

  mbrx_cic_integrators #(
      .IN_BITS (ADC_BITS + 17),
      .SUM_BITS(SUM_BITS)
  ) u_q (
      .clk_i    (clk_i),
      .rst_i    (rst_i),
      .sample_i (mixed_q),
      .step_i   (step_i),
      .capture_i(capture_i),
      .shift_i  (shift_i),
      .chain_i  (chain_q_i),
      .chain_o  (chain_q_o)
  );
endmodule

`default_nettype wire
