// One 24-bit transfer on the ADCs' three-wire SPI, at a sixteenth of clk_i.
//
// A transfer has 26 slots of 16 clocks: a lead-in, the bits with SCLK rising in the middle of each,
// and a lead-out. SDIO passes a level translator, which points at the ADCs for longer than the FPGA
// drives it; in a read both let go before the SCLK fall on which the ADC takes over.
`default_nettype none

module mbrx_adc_spi #(
    parameter integer CHIPS = 3
) (
    input wire clk_i,
    input wire rst_i,

    // The request holds still from start_i until done_o.
    input  wire             start_i,
    input  wire [CHIPS-1:0] chips_i,
    input  wire             read_i,
    input  wire [      7:0] address_i,
    input  wire [      7:0] value_i,
    output wire             done_o,
    output wire [      7:0] value_o,

    output reg  [CHIPS-1:0] csb_n_o = {CHIPS{1'b1}},
    output reg              sclk_o = 1'b0,
    output reg              sdio_o,
    output reg              drive_o = 1'b0,
    output reg              to_adc_o = 1'b0,
    input  wire             sdio_i
);
  reg active_q;
  reg [8:0] clocks_q;
  reg [23:0] shift_q;
  wire sdio;

  mbrx_cdc_bit u_sdio (
      .clk_i  (clk_i),
      .async_i(sdio_i),
      .sync_o (sdio)
  );

  wire [4:0] slot = clocks_q[8:4];
  wire [4:0] last_driven_slot = read_i ? 5'd16 : 5'd24;
  wire in_bit = slot >= 5'd1 && slot <= 5'd24;

  assign done_o  = clocks_q == {5'd25, 4'd15};
  assign value_o = shift_q[7:0];

  always @(posedge clk_i) begin
    if (active_q) clocks_q <= clocks_q + 9'd1;
    if (in_bit && &clocks_q[3:0]) shift_q <= {shift_q[22:0], sdio};
    if (start_i) {active_q, shift_q} <= {1'b1, read_i, 7'd0, address_i, value_i};
    if (done_o || rst_i) {active_q, clocks_q} <= 10'd0;

    csb_n_o <= slot >= 5'd1 && clocks_q < {5'd25, 4'd4} ? ~chips_i : {CHIPS{1'b1}};
    sclk_o <= in_bit && clocks_q[3];
    sdio_o <= shift_q[23];
    drive_o <= clocks_q >= {5'd0, 4'd8} && clocks_q < {last_driven_slot, 4'd11};
    to_adc_o <= active_q && clocks_q < {last_driven_slot, 4'd13};
    if (rst_i) {csb_n_o, sclk_o, drive_o, to_adc_o} <= {{CHIPS{1'b1}}, 3'b000};
  end
endmodule

`default_nettype wire
