// I/Q mixer of one channel.
//
//   i_o + j q_o = adc_i * (cos + j minus_sin) of the oscillator that source_i names
//
// A source beyond the last oscillator gives the last. Nothing is dropped: the oscillators never
// reach -2^17, so the product fits ADC_BITS + 17 bits. Latency: 2 clocks.
// Example: a tone of A codes on the carrier leaves a mean of A * 131071 / 2.
`default_nettype none

module mbrx_mixer #(
    parameter integer OSCILLATORS = 3,
    parameter integer SOURCE_BITS = 2,
    parameter integer ADC_BITS    = 12
) (
    input  wire                             clk_i,
    input  wire signed [      ADC_BITS-1:0] adc_i,
    input  wire        [   SOURCE_BITS-1:0] source_i,
    input  wire        [OSCILLATORS*18-1:0] cos_i,
    input  wire        [OSCILLATORS*18-1:0] minus_sin_i,
    output reg signed  [     ADC_BITS+16:0] i_o,
    output reg signed  [     ADC_BITS+16:0] q_o
);
  reg signed [ADC_BITS-1:0] adc_q;
  reg signed [17:0] cos_q, minus_sin_q;

  function [17:0] pick(input [OSCILLATORS*18-1:0] oscillators, input [SOURCE_BITS-1:0] number);
    integer k;
    begin
      pick = oscillators[18*(OSCILLATORS-1)+:18];
      for (k = 0; k < OSCILLATORS - 1; k = k + 1)
        if (number == k[SOURCE_BITS-1:0]) pick = oscillators[18*k+:18];
    end
  endfunction

  always @(posedge clk_i) begin
    adc_q <= adc_i;
    cos_q <= pick(cos_i, source_i);
    minus_sin_q <= pick(minus_sin_i, source_i);

    i_o <= adc_q * cos_q;
    q_o <= adc_q * minus_sin_q;
  end
endmodule

`default_nettype wire
