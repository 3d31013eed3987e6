// One comb of the CIC, shared between all channels: each value less that channel's previous one.
// A RAM cannot be reset, so until primed_i the previous values count as 0. Latency: 1 clock.
`default_nettype none

module mbrx_cic_comb #(
    parameter integer BITS = 62
) (
    input  wire            clk_i,
    input  wire            rst_i,
    input  wire            primed_i,
    input  wire            valid_i,
    input  wire [     4:0] channel_i,
    input  wire [BITS-1:0] i_i,
    input  wire [BITS-1:0] q_i,
    output reg             valid_o,
    output reg  [     4:0] channel_o,
    output reg  [BITS-1:0] i_o,
    output reg  [BITS-1:0] q_o
);
  reg [BITS-1:0] previous_i[0:31];
  reg [BITS-1:0] previous_q[0:31];

  always @(posedge clk_i) begin
    valid_o <= valid_i && !rst_i;
    if (valid_i) begin
      channel_o <= channel_i;
      i_o <= i_i - (primed_i ? previous_i[channel_i] : {BITS{1'b0}});
      q_o <= q_i - (primed_i ? previous_q[channel_i] : {BITS{1'b0}});
      previous_i[channel_i] <= i_i;
      previous_q[channel_i] <= q_i;
    end
  end
endmodule

`default_nettype wire
