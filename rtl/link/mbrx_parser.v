// Finds commands in the bytes from the host.
//
// It keeps the last 14 bytes, and checks their CRC whenever they begin with the sync word. There
// is no state for garbage to confuse: an intact command is found whatever came before it, even in
// the middle of a damaged one. A damaged one is offered too, so that the host hears of it.
`default_nettype none

module mbrx_parser (
    input wire clk_i,
    input wire rst_i,

    input  wire       rx_valid_i,
    input  wire [7:0] rx_data_i,
    output wire       rx_ready_o,

    output wire        valid_o,   // until done_i
    output reg         intact_o,
    output wire [ 7:0] opcode_o,
    output wire [ 7:0] tag_o,
    output wire [15:0] address_o,
    output wire [31:0] value_o,
    input  wire        done_i
);
  `include "mbrx_protocol.vh"

  localparam integer BITS = 8 * (COMMAND_HEADER_BYTES + CRC_BYTES);
  localparam [1:0] HUNT = 2'd0, SUM = 2'd1, COMPARE = 2'd2, OFFER = 2'd3;

  reg [1:0] state_q;
  reg [BITS-1:0] window_q;  // the oldest byte is lowest
  reg [3:0] index_q;
  wire [31:0] crc;

  assign rx_ready_o = state_q == HUNT && !rst_i;
  assign valid_o = state_q == OFFER;
  assign opcode_o = window_q[COMMAND_OPCODE_LSB+:8];
  assign tag_o = window_q[COMMAND_TAG_LSB+:8];
  assign address_o = window_q[COMMAND_ADDRESS_LSB+:16];
  assign value_o = window_q[COMMAND_VALUE_LSB+:32];

  mbrx_crc32 u_crc (
      .clk_i  (clk_i),
      .clear_i(state_q == HUNT),
      .valid_i(state_q == SUM),
      .data_i (window_q[{index_q, 3'b000}+:8]),
      .crc_o  (crc)
  );

  always @(posedge clk_i) begin
    case (state_q)
      HUNT: begin
        index_q <= 4'd0;
        if (rx_valid_i) begin
          window_q <= {rx_data_i, window_q[BITS-1:8]};
          if (window_q[COMMAND_SYNC_LSB+8+:16] == COMMAND_SYNC) state_q <= SUM;
        end
      end

      SUM: begin
        index_q <= index_q + 4'd1;
        if (index_q == COMMAND_HEADER_BYTES[3:0] - 4'd1) state_q <= COMPARE;
      end

      COMPARE: {intact_o, state_q} <= {crc == window_q[BITS-1-:32], OFFER};

      OFFER: begin
        if (done_i) begin
          state_q <= HUNT;
          // The bytes of an intact command are used up, even if they contain the sync word.
          if (intact_o) window_q <= {BITS{1'b0}};
        end
      end
    endcase

    if (rst_i) begin
      state_q <= HUNT;
      window_q <= {BITS{1'b0}};
    end
  end
endmodule

`default_nettype wire
