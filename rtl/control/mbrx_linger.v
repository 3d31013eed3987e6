// Stretches an event over the frames whose filters still remember it. After each frame_end_i,
// flag_o says whether event_i was high during that frame or the FRAMES - 1 before it.
`default_nettype none

module mbrx_linger #(
    parameter integer FRAMES = 46
) (
    input  wire clk_i,
    input  wire rst_i,
    input  wire event_i,
    input  wire frame_end_i,
    output reg  flag_o
);
  localparam integer BITS = $clog2(FRAMES + 1);
  localparam [BITS-1:0] ZERO = 0, ONE = 1;

  reg [BITS-1:0] frames_left_q;

  always @(posedge clk_i) begin
    if (rst_i) begin
      frames_left_q <= ZERO;
    end else if (frame_end_i) begin
      flag_o <= event_i || frames_left_q != ZERO;
      if (event_i) frames_left_q <= FRAMES[BITS-1:0] - ONE;
      else if (frames_left_q != ZERO) frames_left_q <= frames_left_q - ONE;
    end else if (event_i) begin
      frames_left_q <= FRAMES[BITS-1:0];
    end
  end
endmodule

`default_nettype wire
