// Loops the second DAC of mbrx_top back to every ADC, starts it as a host would, and compares the
// first settled frame with theory. docs/protocol.md describes the bytes.
// This is Verilog-2005, apart from the $fatal that gives a failure its exit status.
// It acts on falling edges, so that no simulator can race it with the design.
`default_nettype none
// verilator lint_off WIDTH
// verilator lint_off REALCVT

module mbrx_top_tb;
  parameter integer CHANNELS = 1;
  parameter integer LOOP_DELAY = 3;
  parameter integer FIFO_ADDRESS_BITS = 9;

  `include "mbrx_protocol.vh"
  `include "mbrx_filters.vh"

  localparam integer GENERATOR = 1, PEAK_CODE = 8000;
  localparam real HERTZ = 51.0e3;
  localparam [47:0] TUNING = 2.0 ** 48 * HERTZ / CLOCK_HZ;
  // The ADC takes the top 12 of the DAC's 14 bits, and one of its codes reads 2048.
  localparam real EXPECTED = 2048.0 * PEAK_CODE / 4.0 * 131071.0 / 131072.0;
  localparam real PI = 3.141592653589793;
  // The loop is a clock longer than the design makes up for, so that Q has a sign to get right.
  localparam real EXPECTED_DEGREES = -360.0 * HERTZ / CLOCK_HZ;

  reg clk = 1'b0, rst = 1'b1, rx_valid = 1'b0;
  reg [7:0] rx_data;
  wire rx_ready, tx_valid;
  wire [7:0] tx_data;
  wire [3*14-1:0] dac;
  wire [11:0] adc;

  always #1 clk = !clk;

  mbrx_delay #(
      .WIDTH (12),
      .CLOCKS(LOOP_DELAY + 1)
  ) u_loop (
      .clk_i (clk),
      .rst_i (rst),
      .data_i(dac[14*GENERATOR+2+:12]),
      .data_o(adc)
  );

  mbrx_top #(
      .CHANNELS         (CHANNELS),
      .LOOP_DELAY       (LOOP_DELAY),
      .FIFO_ADDRESS_BITS(FIFO_ADDRESS_BITS)
  ) u_top (
      .clk_i            (clk),
      .rst_i            (rst),
      .adc_i            ({CHANNELS{adc}}),
      .dac_o            (dac),
      .marker_i         (1'b0),
      .sync_o           (),
      .rx_valid_i       (rx_valid),
      .rx_data_i        (rx_data),
      .rx_ready_o       (rx_ready),
      .tx_valid_o       (tx_valid),
      .tx_data_o        (tx_data),
      .tx_ready_i       (1'b1),
      .adc_locked_i     (1'b1),
      .adc_status_i     (32'd0),
      .adc_lane_i       (32'd0),
      .adc_lane_select_o(),
      .adc_retrain_o    (),
      .running_o        (),
      .watchdog_o       ()
  );

  reg [255*8-1:0] packet;  // the first byte is lowest

  function [31:0] crc32(input [255*8-1:0] data, input integer length);
    integer b;
    begin
      crc32 = ~32'd0;
      for (b = 0; b < 8 * length; b = b + 1)
        crc32 = (crc32 >> 1) ^ (crc32[0] ^ data[b] ? 32'hEDB88320 : 32'd0);
      crc32 = ~crc32;
    end
  endfunction

  task receive(input [7:0] kind);
    integer b;
    begin
      for (b = 0; b < PACKET_HEADER_BYTES || b < packet[PACKET_LENGTH_LSB+:8]; b = b + 1) begin
        @(negedge clk) while (!tx_valid) @(negedge clk);
        packet[8*b+:8] = tx_data;
      end
      if (packet[PACKET_SYNC_LSB+:16] !== PACKET_SYNC || packet[PACKET_KIND_LSB+:8] !== kind
          || packet[8*(b-CRC_BYTES)+:32] !== crc32(packet, b - CRC_BYTES))
        $fatal(1, "FAIL: a packet is damaged, or of the wrong kind");
    end
  endtask

  task command(input [7:0] opcode, input [15:0] address, input [31:0] value);
    reg [8*(COMMAND_HEADER_BYTES+CRC_BYTES)-1:0] bytes;
    begin
      bytes = {value, address, 8'd0, opcode, COMMAND_SYNC};
      bytes[8*COMMAND_HEADER_BYTES+:32] = crc32(bytes, COMMAND_HEADER_BYTES);
      repeat (COMMAND_HEADER_BYTES + CRC_BYTES) begin
        @(negedge clk) {bytes, rx_data, rx_valid} = {8'd0, bytes, 1'b1};
        while (!rx_ready) @(negedge clk);
      end
      @(negedge clk) rx_valid = 1'b0;
      receive(KIND_REPLY);
      if (packet[REPLY_STATUS_LSB+:8] !== STATUS_OK) $fatal(1, "FAIL: a command was refused");
    end
  endtask

  integer n;
  reg signed [23:0] i, q;
  real gain_db, degrees;

  initial begin
    repeat (5) @(negedge clk);
    rst = 1'b0;
    command(OPCODE_WRITE, REG_TUNING_LOW + GENERATOR, TUNING[31:0]);
    command(OPCODE_WRITE, REG_TUNING_HIGH + GENERATOR, TUNING[47:32]);
    command(OPCODE_WRITE, REG_AMPLITUDE + GENERATOR, 16 * PEAK_CODE);
    for (n = 0; n < CHANNELS; n = n + 1) command(OPCODE_WRITE, REG_SOURCE + n, GENERATOR);
    command(OPCODE_START, 0, 0);

    receive(KIND_FRAME);
    while (packet[FRAME_FLAGS_LSB+FLAG_SETTLING_LSB]) receive(KIND_FRAME);

    for (n = 0; n < CHANNELS; n = n + 1) begin
      {q, i} = packet[8*FRAME_HEADER_BYTES+48*n+:48];
      gain_db = 20.0 * $log10($hypot(i, q) / EXPECTED);
      degrees = 180.0 / PI * $atan2(q, i) - EXPECTED_DEGREES;
      $display("channel %0d is off by %9.6f dB and %9.6f degrees", n + 1, gain_db, degrees);
      if (gain_db ** 2 > 0.001 ** 2 || degrees ** 2 > 0.001 ** 2)
        $fatal(1, "FAIL: that is over the limit");
    end
    $display("PASS");
    $finish;
  end

  initial #(2 * (SETTLING_FRAMES + 4) * FRAME_SAMPLES) $fatal(1, "FAIL: no settled frame came");
endmodule

`default_nettype wire
