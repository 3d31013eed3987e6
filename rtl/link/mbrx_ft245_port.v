// The FT232H's synchronous FIFO protocol, in the domain of its CLKOUT.
//
// Every pin has a pad register outside this module, so the flag that the chip showed at a strobe
// arrives here two clocks after the strobe was asked for. The port therefore moves one byte at a
// time, and counts it as moved only once that very flag is seen low:
//
//   state     IDLE  WRITE  WRITING  WRITTEN      IDLE  OPEN  READ  READING  READ_DONE
//   D pins     -    byte    byte     byte         -     -    chip   chip       -
//   strobe                  WR#                              OE#   OE# RD#
//   flag in                          TXE#                                  RXF#, byte
//
// That gives up to 15 MB/s to the host, and two idle clocks at each turnaround.
`default_nettype none

module mbrx_ft245_port (
    input wire clk_i,
    input wire rst_i,

    // The byte holds still until tx_taken_o. rx_room_i may fall only after rx_valid_o.
    input  wire tx_valid_i,
    output wire tx_taken_o,
    input  wire rx_room_i,
    output wire rx_valid_o,

    // From and to the pad registers.
    input  wire rxf_n_i,
    input  wire txe_n_i,
    output wire rd_n_o,
    output wire wr_n_o,
    output wire oe_n_o,
    output wire drive_n_o
);
  localparam [2:0] IDLE = 3'd0, WRITE = 3'd1, WRITING = 3'd2, WRITTEN = 3'd3;
  localparam [2:0] OPEN = 3'd4, READ = 3'd5, READING = 3'd6, READ_DONE = 3'd7;

  reg [2:0] state_q;
  reg read_last_q;  // the directions take turns, so neither starves

  wire can_read = state_q == IDLE && !rxf_n_i && rx_room_i;
  wire can_write = state_q == IDLE && !txe_n_i && tx_valid_i;
  wire begin_write = can_write && (read_last_q || !can_read);

  always @(posedge clk_i) begin
    case (state_q)
      IDLE: begin
        if (begin_write) {state_q, read_last_q} <= {WRITE, 1'b0};
        else if (can_read) {state_q, read_last_q} <= {OPEN, 1'b1};
      end
      WRITE:   state_q <= WRITING;
      WRITING: state_q <= WRITTEN;
      OPEN:    state_q <= READ;
      READ:    state_q <= READING;
      READING: state_q <= READ_DONE;
      default: state_q <= IDLE;
    endcase
    if (rst_i) {state_q, read_last_q} <= {IDLE, 1'b0};
  end

  assign drive_n_o = !(begin_write || state_q == WRITE || state_q == WRITING);
  assign wr_n_o = state_q != WRITE;
  assign oe_n_o = !(state_q == OPEN || state_q == READ);
  assign rd_n_o = state_q != READ;

  assign tx_taken_o = state_q == WRITTEN && !txe_n_i;
  assign rx_valid_o = state_q == READ_DONE && !rxf_n_i;
endmodule

`default_nettype wire
