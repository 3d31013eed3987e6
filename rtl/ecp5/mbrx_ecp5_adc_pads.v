// The LVDS inputs of one ADC chip: 720 Mb/s a lane in, 4 bits a lane at 180 MHz out.
`default_nettype none

module mbrx_ecp5_adc_pads #(
    parameter integer LANES = 7
) (
    input wire             bit_clk_i,
    input wire [LANES-1:0] lanes_i,

    input wire             clk_i,
    input wire             stop_i,      // acts a clock later
    input wire             reset_i,     // only while the clock is stopped
    input wire [LANES-1:0] rewind_n_i,  // low: the delay returns to tap 0
    input wire [LANES-1:0] step_i,      // a pulse adds one tap

    output wire               nibble_clk_o,
    output wire [LANES*4-1:0] nibbles_o      // the oldest bit of each is highest
);
  wire edge_clk;

  // The chips must start together, and a wire across the die takes longer than 3 bits. So each has
  // its own register, which the constraints place beside the gate.
  reg stop_q;
  (* keep *) always @(posedge clk_i) stop_q <= stop_i;

  ECLKSYNCB u_gate (
      .ECLKI(bit_clk_i),
      .STOP (stop_q),
      .ECLKO(edge_clk)
  );

  CLKDIVF #(
      .DIV("2.0")
  ) u_divider (
      .CLKI   (edge_clk),
      .RST    (reset_i),
      .ALIGNWD(1'b0),
      .CDIVX  (nibble_clk_o)
  );

  genvar n;
  generate
    for (n = 0; n < LANES; n = n + 1) begin : g_lane
      wire delayed, unused_at_limit;

      DELAYF #(
          .DEL_MODE ("USER_DEFINED"),
          .DEL_VALUE(0)
      ) u_delay (
          .A        (lanes_i[n]),
          .LOADN    (rewind_n_i[n]),
          .MOVE     (step_i[n]),
          .DIRECTION(1'b0),
          .Z        (delayed),
          .CFLAG    (unused_at_limit)
      );

      // Words are aligned in the fabric, where each lane can have its own position.
      IDDRX2F u_deserialiser (
          .D      (delayed),
          .ECLK   (edge_clk),
          .SCLK   (nibble_clk_o),
          .RST    (reset_i),
          .ALIGNWD(1'b0),
          .Q0     (nibbles_o[4*n+3]),
          .Q1     (nibbles_o[4*n+2]),
          .Q2     (nibbles_o[4*n+1]),
          .Q3     (nibbles_o[4*n])
      );
    end
  endgenerate
endmodule

`default_nettype wire
