// The FT232H link with its pads. Every pin has a pad register, so its timing does not depend on
// placement, and every input a delay, because the chip promises no hold time (docs/timing.md).
//
// These registers have the design's only asynchronous preset: they must go idle without CLKOUT. Its
// release needs no synchroniser, as the port stays in reset, and idle, for two more clocks.
`default_nettype none

module mbrx_ecp5_ft245 #(
    parameter integer INPUT_DELAY_TAPS = 127
) (
    input  wire       clk_i,
    input  wire       rst_i,
    input  wire       tx_valid_i,
    input  wire [7:0] tx_data_i,
    output wire       tx_ready_o,
    output wire       rx_valid_o,
    output wire [7:0] rx_data_o,
    input  wire       rx_ready_i,
    output wire       up_o,

    input  wire       ftdi_clk_i,
    inout  wire [7:0] ftdi_data_io,
    input  wire       ftdi_rxf_n_i,
    input  wire       ftdi_txe_n_i,
    output wire       ftdi_rd_n_o,
    output wire       ftdi_wr_n_o,
    output wire       ftdi_oe_n_o
);
  generate
    if (INPUT_DELAY_TAPS < 0 || INPUT_DELAY_TAPS > 127) begin : g_check_taps
      mbrx_error_ftdi_input_delay_taps_must_be_0_to_127 u_error ();
    end
  endgenerate

  wire [7:0] data_in, data_out, pad_in, pad_out, pad_drive_n;
  wire rxf_n, txe_n, rd_n, wr_n, oe_n, drive_n;
  wire down = !up_o;

  mbrx_ft245_link u_link (
      .clk_i     (clk_i),
      .rst_i     (rst_i),
      .tx_valid_i(tx_valid_i),
      .tx_data_i (tx_data_i),
      .tx_ready_o(tx_ready_o),
      .rx_valid_o(rx_valid_o),
      .rx_data_o (rx_data_o),
      .rx_ready_i(rx_ready_i),
      .up_o      (up_o),
      .ftdi_clk_i(ftdi_clk_i),
      .data_i    (data_in),
      .rxf_n_i   (rxf_n),
      .txe_n_i   (txe_n),
      .data_o    (data_out),
      .drive_n_o (drive_n),
      .rd_n_o    (rd_n),
      .wr_n_o    (wr_n),
      .oe_n_o    (oe_n)
  );

  wire [9:0] inputs = {ftdi_rxf_n_i, ftdi_txe_n_i, pad_in};
  wire [9:0] registered_inputs;
  assign {rxf_n, txe_n, data_in} = registered_inputs;

  wire [18:0] outputs = {rd_n, wr_n, oe_n, {8{drive_n}}, data_out};
  wire [18:0] registered_outputs;
  assign {ftdi_rd_n_o, ftdi_wr_n_o, ftdi_oe_n_o, pad_drive_n, pad_out} = registered_outputs;

  genvar n;
  generate
    for (n = 0; n < 10; n = n + 1) begin : g_input
      wire delayed;

      DELAYG #(
          .DEL_MODE ("USER_DEFINED"),
          .DEL_VALUE(INPUT_DELAY_TAPS)
      ) u_delay (
          .A(inputs[n]),
          .Z(delayed)
      );

      IFS1P3BX u_register (
          .SCLK(ftdi_clk_i),
          .SP  (1'b1),
          .PD  (down),
          .D   (delayed),
          .Q   (registered_inputs[n])
      );
    end

    for (n = 0; n < 19; n = n + 1) begin : g_output
      // Kept, or synthesis would merge the eight equal registers that turn the bus around.
      (* keep *)
      OFS1P3BX u_register (
          .SCLK(ftdi_clk_i),
          .SP  (1'b1),
          .PD  (down),
          .D   (outputs[n]),
          .Q   (registered_outputs[n])
      );
    end

    for (n = 0; n < 8; n = n + 1) begin : g_bus
      BB u_buffer (
          .I(pad_out[n]),
          .T(pad_drive_n[n]),
          .O(pad_in[n]),
          .B(ftdi_data_io[n])
      );
    end
  endgenerate
endmodule

`default_nettype wire
