// Crossing cell: a FIFO of 16 words between two clocks. Only its Gray-coded pointers cross; a word
// is read no sooner than two clocks after it was written.
//
// It takes a word every second clock at most, which keeps the pointer comparison out of the write
// path (180 MHz at the ADCs). To empty it, reset both sides for 3 clocks of each at the same time.
`default_nettype none

module mbrx_cdc_fifo #(
    parameter integer WIDTH = 8
) (
    input  wire             write_clk_i,
    input  wire             write_rst_i,
    input  wire             write_valid_i,
    input  wire [WIDTH-1:0] write_data_i,
    output reg              write_ready_o,

    input  wire             read_clk_i,
    input  wire             read_rst_i,
    output wire             read_valid_o,
    output wire [WIDTH-1:0] read_data_o,
    input  wire             read_ready_i
);
  // The pointers count to twice the depth, to tell full from empty.
  localparam [4:0] GRAY_HALF_TURN = 5'b11000;

  function [4:0] gray(input [4:0] count);
    gray = count ^ (count >> 1);
  endfunction

  reg [WIDTH-1:0] words[0:15];
  reg [4:0] write_count_q, write_gray_q, read_count_q, read_gray_q;
  wire [4:0] write_gray_seen, read_gray_seen;

  mbrx_cdc_bit u_to_reader[4:0] (
      .clk_i  (read_clk_i),
      .async_i(write_gray_q),
      .sync_o (write_gray_seen)
  );

  mbrx_cdc_bit u_to_writer[4:0] (
      .clk_i  (write_clk_i),
      .async_i(read_gray_q),
      .sync_o (read_gray_seen)
  );

  wire write = write_valid_i && write_ready_o;

  always @(posedge write_clk_i) begin
    write_ready_o <= !write && write_gray_q != (read_gray_seen ^ GRAY_HALF_TURN);
    if (write) begin
      words[write_count_q[3:0]] <= write_data_i;
      write_count_q <= write_count_q + 5'd1;
      write_gray_q <= gray(write_count_q + 5'd1);
    end
    if (write_rst_i) {write_ready_o, write_count_q, write_gray_q} <= 11'd0;
  end

  assign read_valid_o = !read_rst_i && read_gray_q != write_gray_seen;
  assign read_data_o  = words[read_count_q[3:0]];

  always @(posedge read_clk_i) begin
    if (read_valid_o && read_ready_i) begin
      read_count_q <= read_count_q + 5'd1;
      read_gray_q <= gray(read_count_q + 5'd1);
    end
    if (read_rst_i) {read_count_q, read_gray_q} <= 10'd0;
  end
endmodule

`default_nettype wire
