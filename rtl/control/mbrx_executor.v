// Carries out one command at a time and offers its reply. The command holds still until
// command_done_o, so the framer takes opcode, tag and address for the reply straight from it.
`default_nettype none

module mbrx_executor (
    input wire clk_i,
    input wire rst_i,

    input  wire        command_valid_i,
    input  wire        command_intact_i,
    input  wire [ 7:0] opcode_i,
    input  wire [31:0] value_i,
    output reg         command_done_o,

    input  wire [31:0] read_value_i,
    input  wire [ 7:0] read_status_i,
    input  wire [ 7:0] write_status_i,
    output reg         write_o,

    input  wire        running_i,
    input  wire        applied_i,
    input  wire [31:0] sequence_i,
    output reg         start_o,
    output reg         commit_o,
    output reg         stop_o,
    output reg         host_alive_o,
    output reg         bad_command_o,
    output wire        started_o,

    output wire        reply_valid_o,
    output reg  [ 7:0] reply_status_o,
    output reg  [31:0] reply_value_o,
    input  wire        reply_taken_i
);
  `include "mbrx_protocol.vh"

  localparam [2:0] LOOK_UP = 3'd0, EXECUTE = 3'd1, APPLY = 3'd2, DRAIN = 3'd3, REPLY = 3'd4;

  reg [2:0] state_q;
  reg [1:0] pause_q;  // counts the four clocks of LOOK_UP and of DRAIN

  assign reply_valid_o = state_q == REPLY;
  assign started_o = applied_i && opcode_i == OPCODE_START;

  always @(posedge clk_i) begin
    {command_done_o, write_o, start_o, commit_o, stop_o, host_alive_o, bad_command_o} <= 7'd0;

    case (state_q)
      LOOK_UP: begin  // the snapshot RAM and the register file answer
        if (command_valid_i && !command_done_o) pause_q <= pause_q + 2'd1;
        if (&pause_q) state_q <= EXECUTE;
      end

      EXECUTE: begin
        state_q <= REPLY;
        reply_status_o <= STATUS_OK;
        reply_value_o <= value_i;
        host_alive_o <= command_intact_i;
        if (!command_intact_i) begin
          reply_status_o <= STATUS_BAD_CRC;
          bad_command_o <= 1'b1;
        end else begin
          case (opcode_i)
            OPCODE_READ: {reply_status_o, reply_value_o} <= {read_status_i, read_value_i};
            OPCODE_WRITE: {reply_status_o, write_o} <= {write_status_i, write_status_i == STATUS_OK};
            OPCODE_START: {start_o, state_q} <= {1'b1, APPLY};
            OPCODE_STOP: {stop_o, state_q} <= {1'b1, DRAIN};
            OPCODE_COMMIT: begin
              if (running_i) {commit_o, state_q} <= {1'b1, APPLY};
              else reply_status_o <= STATUS_NOT_RUNNING;
            end
            OPCODE_KEEP_ALIVE: {command_done_o, state_q} <= {1'b1, LOOK_UP};
            default: reply_status_o <= STATUS_BAD_OPCODE;
          endcase
        end
      end

      APPLY: if (applied_i) {reply_value_o, state_q} <= {sequence_i, REPLY};

      DRAIN: begin  // a frame that was just complete gets ahead of the reply
        pause_q <= pause_q + 2'd1;
        if (&pause_q) state_q <= REPLY;
      end

      REPLY: if (reply_taken_i) {command_done_o, state_q} <= {1'b1, LOOK_UP};

      default: state_q <= LOOK_UP;
    endcase

    if (rst_i) begin
      state_q <= LOOK_UP;
      pause_q <= 2'd0;
      {command_done_o, write_o, start_o, commit_o, stop_o, host_alive_o, bad_command_o} <= 7'd0;
    end
  end
endmodule

`default_nettype wire
