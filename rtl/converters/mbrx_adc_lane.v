// One serial lane: cuts its words out of the bit stream, and keeps what training found for it.
//
// The position is the age, in bits, of a word's last bit. It spans more than two words, so it takes
// up whole samples of skew as well as the word boundary.
`default_nettype none

module mbrx_adc_lane (
    input  wire        clk_i,
    input  wire [11:0] bits_i,
    output reg  [11:0] word_o,
    output reg         good_o,

    // The trainer's outputs, which count while this lane is selected.
    input wire       selected_i,
    input wire       rewind_i,
    input wire       step_i,
    input wire [4:0] position_i,
    input wire       good_i,

    // To the input delay, which acts on edges: hence the registers.
    output reg rewind_n_o,
    output reg step_o
);
  reg [42:0] history_q;
  reg [4:0] position_q;

  always @(posedge clk_i) begin
    history_q <= {history_q[30:0], bits_i};
    word_o <= history_q[{1'b0, position_q}+:12];

    rewind_n_o <= !(selected_i && rewind_i);
    step_o <= selected_i && step_i;
    if (selected_i) {position_q, good_o} <= {position_i, good_i};
  end
endmodule

`default_nettype wire
