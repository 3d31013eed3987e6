// Finds the widest eye in a sweep of the input delay over a repeating word.
//
// An eye is a run of taps that all give the same, steady word. It ends at a tap whose word
// flickers, and also where the word changes cleanly, as it does on a lane with little jitter.
`default_nettype none

module mbrx_adc_eye (
    input wire clk_i,
    input wire clear_i,

    // The result of one tap; taps come in rising order.
    input wire        valid_i,
    input wire [ 6:0] tap_i,
    input wire        steady_i,
    input wire [11:0] word_i,

    output wire [6:0] centre_o,
    output reg  [7:0] width_o
);
  reg [11:0] word_q;
  reg [7:0] run_q;
  reg [6:0] last_tap_q;

  wire [7:0] run = !steady_i ? 8'd0 : word_i == word_q ? run_q + 8'd1 : 8'd1;
  assign centre_o = last_tap_q - width_o[7:1];

  always @(posedge clk_i) begin
    if (valid_i) begin
      {word_q, run_q} <= {word_i, run};
      if (run > width_o) {width_o, last_tap_q} <= {run, tap_i};
    end
    if (clear_i) {word_q, run_q, width_o, last_tap_q} <= 35'd0;
  end
endmodule

`default_nettype wire
