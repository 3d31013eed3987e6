// mbrx_round for an I/Q pair, with one flag for both.
`default_nettype none

module mbrx_round_iq #(
    parameter integer IN_BITS  = 24,
    parameter integer SHIFT    = 8,
    parameter integer OUT_BITS = 16
) (
    input  wire [ IN_BITS-1:0] i_i,
    input  wire [ IN_BITS-1:0] q_i,
    output wire [OUT_BITS-1:0] i_o,
    output wire [OUT_BITS-1:0] q_o,
    output wire                saturated_o
);
  wire i_saturated, q_saturated;
  assign saturated_o = i_saturated || q_saturated;

  mbrx_round #(
      .IN_BITS (IN_BITS),
      .SHIFT   (SHIFT),
      .OUT_BITS(OUT_BITS)
  ) u_i (
      .value_i    (i_i),
      .value_o    (i_o),
      .saturated_o(i_saturated)
  );
  mbrx_round #(
      .IN_BITS (IN_BITS),
      .SHIFT   (SHIFT),
      .OUT_BITS(OUT_BITS)
  ) u_q (
      .value_i    (q_i),
      .value_o    (q_o),
      .saturated_o(q_saturated)
  );
endmodule

`default_nettype wire
