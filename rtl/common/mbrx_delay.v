// Delays a word by a fixed number of clocks; 0 is a wire. Reset empties the line.
`default_nettype none

module mbrx_delay #(
    parameter integer WIDTH  = 1,
    parameter integer CLOCKS = 1
) (
    input  wire             clk_i,
    input  wire             rst_i,
    input  wire [WIDTH-1:0] data_i,
    output wire [WIDTH-1:0] data_o
);
  generate
    if (CLOCKS == 0) begin : g_wire
      wire unused = &{1'b0, clk_i, rst_i};
      assign data_o = data_i;
    end else begin : g_line
      reg  [    CLOCKS*WIDTH-1:0] line_q;
      wire [(CLOCKS+1)*WIDTH-1:0] taps = {line_q, data_i};
      always @(posedge clk_i) line_q <= rst_i ? {CLOCKS * WIDTH{1'b0}} : taps[CLOCKS*WIDTH-1:0];
      assign data_o = taps[CLOCKS*WIDTH+:WIDTH];
    end
  endgenerate
endmodule

`default_nettype wire
