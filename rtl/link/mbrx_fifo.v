// The byte FIFO to the host. The writer checks room_o first; there is no other guard.
//
// A byte leaves every third clock at most (20 MB/s). That pace leaves the many block RAMs without
// a read enable and gives their output a whole clock.
`default_nettype none

module mbrx_fifo #(
    parameter integer ADDRESS_BITS = 17
) (
    input wire clk_i,
    input wire rst_i,

    input  wire                  valid_i,
    input  wire [           7:0] data_i,
    output reg  [ADDRESS_BITS:0] room_o,

    output reg        valid_o,
    output reg  [7:0] data_o,
    input  wire       ready_i
);
  localparam [ADDRESS_BITS-1:0] ZERO = 0, ONE = 1;

  (* no_rw_check *) reg [7:0] bytes[0:(1<<ADDRESS_BITS)-1];
  reg [ADDRESS_BITS-1:0] write_address_q, read_address_q;
  reg [7:0] read_q;
  reg fetching_q;

  wire empty = room_o[ADDRESS_BITS];
  wire fetch = !empty && !fetching_q && !valid_o;

  always @(posedge clk_i) begin
    if (valid_i) begin
      bytes[write_address_q] <= data_i;
      write_address_q <= write_address_q + ONE;
    end

    read_q <= bytes[read_address_q];
    fetching_q <= fetch;
    if (fetch) read_address_q <= read_address_q + ONE;

    if (ready_i) valid_o <= 1'b0;
    if (fetching_q) {valid_o, data_o} <= {1'b1, read_q};

    if (valid_i != fetch) room_o <= room_o + {{ADDRESS_BITS{valid_i}}, 1'b1};

    if (rst_i) begin
      {write_address_q, read_address_q} <= {2{ZERO}};
      room_o <= {1'b1, ZERO};
      {fetching_q, valid_o, data_o} <= 10'd0;
    end
  end
endmodule

`default_nettype wire
