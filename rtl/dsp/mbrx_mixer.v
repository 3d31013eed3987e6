// I/Q mixer of one channel.
//
//   i_o + j q_o = adc_i * (cos + j minus_sin) of the oscillator that source_i names
//
// Nothing is dropped. The oscillators never reach -2^17, so the product stays under 2^28 and fits
// 29 bits. Latency: 2 clocks.
// Example: a tone of A codes on the carrier leaves a mean of A * 131071 / 2.
`default_nettype none

module mbrx_mixer (
    input  wire                   clk_i,
    input  wire signed [    11:0] adc_i,
    input  wire        [     1:0] source_i,
    input  wire        [3*18-1:0] cos_i,
    input  wire        [3*18-1:0] minus_sin_i,
    output reg signed  [    28:0] i_o,
    output reg signed  [    28:0] q_o
);
  reg signed [11:0] adc_q;
  reg signed [17:0] cos_q, minus_sin_q;

  function [17:0] pick(input [3*18-1:0] oscillators, input [1:0] source);
    pick = source[1] ? oscillators[36+:18] : source[0] ? oscillators[18+:18] : oscillators[0+:18];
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
