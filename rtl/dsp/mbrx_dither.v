// A new random byte on every clock.
//
// The bytes are cut from the bit sequence b[k] = b[k - 31] ^ b[k - 13], earliest bit highest, which
// repeats after 2^31 - 1 clocks: 36 s at 60 MHz. Its taps are more than a byte apart, so no byte
// depends on any one other. After reset the bytes are 0xB9, 0xF1, 0xA1, and so on.
`default_nettype none

module mbrx_dither (
    input  wire       clk_i,
    input  wire       rst_i,
    output wire [7:0] dither_o
);
  localparam [30:0] SEED = 31'h1E37_79B9;

  reg [30:0] bits_q;
  always @(posedge clk_i) bits_q <= rst_i ? SEED : {bits_q[22:0], bits_q[30:23] ^ bits_q[12:5]};

  assign dither_o = bits_q[7:0];
endmodule

`default_nettype wire
