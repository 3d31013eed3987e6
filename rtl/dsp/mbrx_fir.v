// Decimating FIR filter, time-shared between all channels.
//
//   y[m] = clamp(round(sum over k of h[k] * x[DECIMATION * (m + 1) - 1 - k] / 2^SHIFT))
//
// h is COEFFICIENTS * NUMERATOR / DENOMINATOR, rounded to 28 bits, and x has 32. The designer keeps
// the sum of |h| under 2^31, so the 63-bit accumulator cannot wrap. Input from before reset counts
// as 0.
//
// Inputs arrive in channel order. One multiplier for I and one for Q then take TAPS clocks for
// each channel, so CHANNELS * TAPS must fit in the PERIOD clocks between two results.
// Example: 18 channels and 57 taps are busy for 1026 of every 1500 clocks.
`default_nettype none

module mbrx_fir #(
    parameter integer               CHANNELS     = 18,
    parameter integer               TAPS         = 3,
    parameter         [TAPS*28-1:0] COEFFICIENTS = {28'd1, 28'd2, 28'd1},  // h[0] is lowest
    parameter integer               DECIMATION   = 2,
    parameter signed  [       63:0] NUMERATOR    = 1,
    parameter signed  [       63:0] DENOMINATOR  = 1,
    parameter integer               SHIFT        = 2,
    parameter integer               OUT_BITS     = 32,
    parameter integer               PERIOD       = 600
) (
    input  wire                       clk_i,
    input  wire                       rst_i,
    input  wire                       valid_i,
    input  wire        [         4:0] channel_i,
    input  wire signed [        31:0] i_i,
    input  wire signed [        31:0] q_i,
    output reg                        valid_o,
    output reg         [         4:0] channel_o,
    output reg signed  [OUT_BITS-1:0] i_o,
    output reg signed  [OUT_BITS-1:0] q_o,
    output reg                        saturated_o
);
  generate
    if (CHANNELS * TAPS >= PERIOD) begin : g_check
      mbrx_error_too_many_channels_for_this_cic_ratio u_error ();
    end
  endgenerate

  // The spare slots take the inputs that arrive while the sums are running.
  localparam integer SLOT_BITS = $clog2(TAPS + DECIMATION);
  localparam integer CHANNEL_BITS = CHANNELS > 1 ? $clog2(CHANNELS) : 1;
  localparam integer ROWS = CHANNELS > 1 ? CHANNELS : 2;
  localparam [SLOT_BITS-1:0] ZERO = 0, ONE = 1;
  localparam [SLOT_BITS-1:0] LAST_TAP = TAPS[SLOT_BITS-1:0] - ONE;
  localparam [SLOT_BITS-1:0] LAST_PHASE = DECIMATION[SLOT_BITS-1:0] - ONE;
  localparam [4:0] LAST_CHANNEL = CHANNELS[4:0] - 5'd1;

  function [27:0] scaled(input [27:0] tap);
    reg signed [63:0] value;
    begin
      value = $signed({{36{tap[27]}}, tap}) * NUMERATOR;
      value = (value + (tap[27] ? -DENOMINATOR : DENOMINATOR) / 2) / DENOMINATOR;
      scaled = value[27:0];
    end
  endfunction

  reg [27:0] coefficients[0:(1<<SLOT_BITS)-1];
  integer k;
  initial begin
    for (k = 0; k < 1 << SLOT_BITS; k = k + 1) coefficients[k] = 28'd0;
    for (k = 0; k < TAPS; k = k + 1) coefficients[k] = scaled(COEFFICIENTS[28*k+:28]);
  end

  // Storing the input.
  (* no_rw_check *) reg [63:0] history[0:(ROWS<<SLOT_BITS)-1];
  reg [SLOT_BITS-1:0] write_slot_q, phase_q;
  reg [SLOT_BITS-1:0] stored_q;  // inputs before the current one, up to LAST_TAP

  wire input_complete = valid_i && channel_i == LAST_CHANNEL;

  always @(posedge clk_i) begin
    if (valid_i) history[{channel_i[CHANNEL_BITS-1:0], write_slot_q}] <= {q_i, i_i};
    if (input_complete) begin
      write_slot_q <= write_slot_q + ONE;
      phase_q <= phase_q == LAST_PHASE ? ZERO : phase_q + ONE;
      if (stored_q != LAST_TAP) stored_q <= stored_q + ONE;
    end
    if (rst_i) {write_slot_q, phase_q, stored_q} <= {3{ZERO}};
  end

  // Walking through channels and taps.
  reg busy_q;
  reg [4:0] channel_q;
  reg [SLOT_BITS-1:0] tap_q, newest_slot_q, oldest_tap_q;

  wire last_tap = tap_q == LAST_TAP;
  wire [SLOT_BITS-1:0] read_slot = newest_slot_q - tap_q;

  always @(posedge clk_i) begin
    if (input_complete && phase_q == LAST_PHASE) begin
      busy_q <= 1'b1;
      channel_q <= 5'd0;
      tap_q <= ZERO;
      newest_slot_q <= write_slot_q;
      oldest_tap_q <= stored_q;
    end else if (busy_q) begin
      tap_q <= last_tap ? ZERO : tap_q + ONE;
      if (last_tap) begin
        channel_q <= channel_q + 5'd1;
        busy_q <= channel_q != LAST_CHANNEL;
      end
    end
    if (rst_i) busy_q <= 1'b0;
  end

  // Read, mask, multiply, accumulate, round: a clock each.
  reg [63:0] read_q;
  reg [27:0] coefficient_q;
  reg present_q;
  reg signed [31:0] i_q2, q_q2;
  reg signed [27:0] coefficient_q2;
  reg signed [59:0] i_product_q, q_product_q;
  reg signed [62:0] i_sum_q, q_sum_q;
  reg [2:0] first_q;
  reg [3:0] last_q;

  wire signed [OUT_BITS-1:0] i_rounded, q_rounded;
  wire saturated;

  mbrx_round_iq #(
      .IN_BITS (63),
      .SHIFT   (SHIFT),
      .OUT_BITS(OUT_BITS)
  ) u_round (
      .i_i        (i_sum_q),
      .q_i        (q_sum_q),
      .i_o        (i_rounded),
      .q_o        (q_rounded),
      .saturated_o(saturated)
  );

  always @(posedge clk_i) begin
    read_q <= history[{channel_q[CHANNEL_BITS-1:0], read_slot}];
    coefficient_q <= coefficients[tap_q];
    present_q <= busy_q && tap_q <= oldest_tap_q;
    first_q <= {first_q[1:0], tap_q == ZERO};
    last_q <= {last_q[2:0], busy_q && last_tap};

    {q_q2, i_q2} <= present_q ? read_q : 64'd0;
    coefficient_q2 <= coefficient_q;

    i_product_q <= i_q2 * coefficient_q2;
    q_product_q <= q_q2 * coefficient_q2;

    i_sum_q <= (first_q[2] ? 63'd0 : i_sum_q) + {{3{i_product_q[59]}}, i_product_q};
    q_sum_q <= (first_q[2] ? 63'd0 : q_sum_q) + {{3{q_product_q[59]}}, q_product_q};

    valid_o <= last_q[3];
    if (last_q[3]) begin
      channel_o <= channel_o == LAST_CHANNEL ? 5'd0 : channel_o + 5'd1;
      i_o <= i_rounded;
      q_o <= q_rounded;
      saturated_o <= saturated;
    end

    if (rst_i) begin
      last_q <= 4'd0;
      valid_o <= 1'b0;
      channel_o <= LAST_CHANNEL;
    end
  end
endmodule

`default_nettype wire
