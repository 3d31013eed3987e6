// Tells whether another clock, of about the same frequency as clk_i, is running.
//
// present_o falls within 24 clocks of its last edge. It rises only after 64 clocks of steady
// running, so a reset made from it is always seen by both domains.
`default_nettype none

module mbrx_clock_watch (
    input  wire clk_i,
    input  wire rst_i,
    input  wire watched_clk_i,
    output reg  present_o = 1'b0  // from the first instant, even if clk_i never runs
);
  reg [2:0] divider_q = 3'd0;  // has no reset: this is what resets its domain
  always @(posedge watched_clk_i) divider_q <= divider_q + 3'd1;

  wire heartbeat;
  mbrx_cdc_bit u_heartbeat (
      .clk_i  (clk_i),
      .async_i(divider_q[2]),
      .sync_o (heartbeat)
  );

  reg heartbeat_q;
  reg [3:0] quiet_q, beats_q;
  wire beat = heartbeat != heartbeat_q;

  always @(posedge clk_i) begin
    heartbeat_q <= heartbeat;
    quiet_q <= beat ? 4'd0 : quiet_q + 4'd1;
    if (beat) beats_q <= beats_q + 4'd1;
    if (beat && &beats_q) present_o <= 1'b1;
    if (&quiet_q || rst_i) {present_o, quiet_q, beats_q} <= 9'd0;
  end
endmodule

`default_nettype wire
