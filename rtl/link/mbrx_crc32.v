// CRC-32 as in zlib and Ethernet, a byte a clock. crc_o covers the bytes since clear_i.
// Example: "123456789" gives 0xCBF43926.
`default_nettype none

module mbrx_crc32 (
    input  wire        clk_i,
    input  wire        clear_i,
    input  wire        valid_i,
    input  wire [ 7:0] data_i,
    output wire [31:0] crc_o
);
  localparam [31:0] POLYNOMIAL = 32'hEDB88320;  // lowest power first

  function [31:0] divide(input [31:0] dividend);
    integer b;
    begin
      divide = dividend;
      for (b = 0; b < 8; b = b + 1) divide = (divide >> 1) ^ ({32{divide[0]}} & POLYNOMIAL);
    end
  endfunction

  reg [31:0] remainder_q;
  assign crc_o = ~remainder_q;

  always @(posedge clk_i) begin
    if (clear_i) remainder_q <= 32'hFFFFFFFF;
    else if (valid_i) remainder_q <= divide(remainder_q ^ {24'd0, data_i});
  end
endmodule

`default_nettype wire
