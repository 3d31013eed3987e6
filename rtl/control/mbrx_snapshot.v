// Records 16384 consecutive raw samples of one channel, from the first frame boundary after arm_i.
// Stopping the stream abandons a snapshot that is not complete. data_o follows address_i by 2 clocks.
`default_nettype none

module mbrx_snapshot #(
    parameter integer CHANNELS = 18
) (
    input  wire                   clk_i,
    input  wire                   rst_i,
    input  wire                   running_i,
    input  wire                   frame_start_i,
    input  wire [           31:0] sequence_i,
    input  wire [CHANNELS*12-1:0] adc_i,
    input  wire                   arm_i,
    input  wire [            4:0] channel_i,
    output reg                    ready_o,
    output reg  [           31:0] sequence_o,
    input  wire [           12:0] address_i,
    output reg  [           31:0] data_o
);
  (* no_rw_check *) reg [23:0] pairs[0:8191];
  reg [23:0] read_q;
  reg [11:0] sample_q, earlier_q;
  reg [13:0] count_q;
  reg armed_q, recording_q;

  wire [11:0] samples[0:31];
  genvar n;
  generate
    for (n = 0; n < 32; n = n + 1) begin : g_sample
      if (n < CHANNELS) begin : g_fitted
        assign samples[n] = adc_i[12*n+:12];
      end else begin : g_absent
        assign samples[n] = 12'd0;
      end
    end
  endgenerate

  always @(posedge clk_i) begin
    sample_q <= samples[channel_i];
    earlier_q <= sample_q;

    if (recording_q) begin
      if (count_q[0]) pairs[count_q[13:1]] <= {sample_q, earlier_q};
      count_q <= count_q + 14'd1;
      if (&count_q) {recording_q, ready_o} <= 2'b01;
    end
    if (armed_q && frame_start_i) begin
      {armed_q, recording_q} <= 2'b01;
      count_q <= 14'd0;
      sequence_o <= sequence_i;
    end
    if (!running_i) {armed_q, recording_q} <= 2'b00;
    if (arm_i) {armed_q, recording_q, ready_o} <= 3'b100;
    if (rst_i) begin
      {armed_q, recording_q, ready_o} <= 3'b000;
      sequence_o <= 32'd0;
    end

    read_q <= pairs[address_i];
    data_o <= ready_o ? {{4{read_q[23]}}, read_q[23:12], {4{read_q[11]}}, read_q[11:0]} : 32'd0;
  end
endmodule

`default_nettype wire
