// Crossing cell: brings one level into the domain of clk_i, two clocks late.
`default_nettype none

module mbrx_cdc_bit (
    input  wire clk_i,
    input  wire async_i,
    output wire sync_o
);
  (* async_reg = "true" *) reg [1:0] stages_q;
  always @(posedge clk_i) stages_q <= {stages_q[0], async_i};
  assign sync_o = stages_q[1];
endmodule

`default_nettype wire
