// Joins the receiver's byte streams to an FT232H, whose CLKOUT comes and goes with its bit mode.
//
// Without CLKOUT, up_o is low: the pads must then go idle at once, with no clock. Both FIFOs are
// emptied, and bytes for the host are thrown away, so the next host finds none of them.
`default_nettype none

module mbrx_ft245_link (
    input  wire       clk_i,
    input  wire       rst_i,
    input  wire       tx_valid_i,
    input  wire [7:0] tx_data_i,
    output wire       tx_ready_o,
    output wire       rx_valid_o,
    output wire [7:0] rx_data_o,
    input  wire       rx_ready_i,
    output wire       up_o,

    // From and to the pad registers.
    input  wire       ftdi_clk_i,
    input  wire [7:0] data_i,
    input  wire       rxf_n_i,
    input  wire       txe_n_i,
    output wire [7:0] data_o,
    output wire       drive_n_o,
    output wire       rd_n_o,
    output wire       wr_n_o,
    output wire       oe_n_o
);
  wire ftdi_up, tx_room, tx_waiting, tx_taken, rx_room, rx_arrived;

  mbrx_clock_watch u_watch (
      .clk_i        (clk_i),
      .rst_i        (rst_i),
      .watched_clk_i(ftdi_clk_i),
      .present_o    (up_o)
  );

  mbrx_cdc_bit u_up (
      .clk_i  (ftdi_clk_i),
      .async_i(up_o),
      .sync_o (ftdi_up)
  );

  assign tx_ready_o = tx_room || !up_o;

  mbrx_cdc_fifo u_to_host (
      .write_clk_i  (clk_i),
      .write_rst_i  (!up_o),
      .write_valid_i(tx_valid_i),
      .write_data_i (tx_data_i),
      .write_ready_o(tx_room),
      .read_clk_i   (ftdi_clk_i),
      .read_rst_i   (!ftdi_up),
      .read_valid_o (tx_waiting),
      .read_data_o  (data_o),
      .read_ready_i (tx_taken)
  );

  mbrx_cdc_fifo u_from_host (
      .write_clk_i  (ftdi_clk_i),
      .write_rst_i  (!ftdi_up),
      .write_valid_i(rx_arrived),
      .write_data_i (data_i),
      .write_ready_o(rx_room),
      .read_clk_i   (clk_i),
      .read_rst_i   (!up_o),
      .read_valid_o (rx_valid_o),
      .read_data_o  (rx_data_o),
      .read_ready_i (rx_ready_i)
  );

  mbrx_ft245_port u_port (
      .clk_i     (ftdi_clk_i),
      .rst_i     (!ftdi_up),
      .tx_valid_i(tx_waiting),
      .tx_taken_o(tx_taken),
      .rx_room_i (rx_room),
      .rx_valid_o(rx_arrived),
      .rxf_n_i   (rxf_n_i),
      .txe_n_i   (txe_n_i),
      .rd_n_o    (rd_n_o),
      .wr_n_o    (wr_n_o),
      .oe_n_o    (oe_n_o),
      .drive_n_o (drive_n_o)
  );
endmodule

`default_nettype wire
