// CIC decimator of order 4 by 300, for I and Q of every channel.
//
//   y[m] = round((x * b * b * b * b)[300 m + 298] / 2^30), b being 300 ones
//
// Sample 0 is the one on the first clock after reset. The filter delays by 598 samples, so taking
// sample 298 of each 300 centres y[m] on a whole multiple of 300.
//
// The gain is 300^4 < 2^33 and |x| < 2^28, so the true sum fits 62 bits. The integrators wrap, and
// the combs undo that exactly. The only rounding is the last, to 32 bits; it cannot saturate.
//
// Results leave one channel a clock, the first 10 clocks after sample 298.
// Example: a constant 1000000 gives 7543713.
`default_nettype none

module mbrx_cic #(
    parameter integer CHANNELS = 18
) (
    input  wire                         clk_i,
    input  wire                         rst_i,
    input  wire       [CHANNELS*29-1:0] i_i,
    input  wire       [CHANNELS*29-1:0] q_i,
    output reg                          valid_o,
    output reg        [            4:0] channel_o,
    output reg signed [           31:0] i_o,
    output reg signed [           31:0] q_o
);
  localparam integer ORDER = 4;
  localparam [8:0] DECIMATION = 9'd300;
  localparam [8:0] FIRST_CAPTURE = 9'd298 + ORDER[8:0];  // each integrator takes a clock
  localparam [4:0] LAST_CHANNEL = CHANNELS[4:0] - 5'd1;

  reg [8:0] countdown_q;
  reg capture_q, shifting_q;
  reg [4:0] channel_q;
  reg [1:0] captures_q;  // a thermometer: none, one, more

  always @(posedge clk_i) begin
    countdown_q <= capture_q ? DECIMATION - 9'd1 : countdown_q - 9'd1;
    capture_q <= countdown_q == 9'd1;
    if (capture_q) begin
      shifting_q <= 1'b1;
      channel_q <= 5'd0;
      captures_q <= {captures_q[0], 1'b1};
    end else if (shifting_q) begin
      shifting_q <= channel_q != LAST_CHANNEL;
      channel_q <= channel_q + 5'd1;
    end
    if (rst_i) begin
      countdown_q <= FIRST_CAPTURE;
      capture_q <= 1'b0;
      shifting_q <= 1'b0;
      captures_q <= 2'b00;
    end
  end

  wire [61:0] chain_i[0:CHANNELS]  /* verilator split_var */;
  wire [61:0] chain_q[0:CHANNELS]  /* verilator split_var */;
  assign chain_i[CHANNELS] = 62'd0;
  assign chain_q[CHANNELS] = 62'd0;

  wire comb_valid[0:ORDER]  /* verilator split_var */;
  wire [4:0] comb_channel[0:ORDER]  /* verilator split_var */;
  wire [61:0] comb_i[0:ORDER]  /* verilator split_var */;
  wire [61:0] comb_q[0:ORDER]  /* verilator split_var */;
  assign comb_valid[0] = shifting_q;
  assign comb_channel[0] = channel_q;
  assign comb_i[0] = chain_i[0];
  assign comb_q[0] = chain_q[0];

  genvar n;
  generate
    for (n = 0; n < CHANNELS; n = n + 1) begin : g_channel
      mbrx_cic_integrators u_i (
          .clk_i    (clk_i),
          .rst_i    (rst_i),
          .sample_i (i_i[29*n+:29]),
          .capture_i(capture_q),
          .shift_i  (shifting_q),
          .chain_i  (chain_i[n+1]),
          .chain_o  (chain_i[n])
      );
      mbrx_cic_integrators u_q (
          .clk_i    (clk_i),
          .rst_i    (rst_i),
          .sample_i (q_i[29*n+:29]),
          .capture_i(capture_q),
          .shift_i  (shifting_q),
          .chain_i  (chain_q[n+1]),
          .chain_o  (chain_q[n])
      );
    end

    for (n = 0; n < ORDER; n = n + 1) begin : g_comb
      mbrx_cic_comb u_comb (
          .clk_i    (clk_i),
          .rst_i    (rst_i),
          .primed_i (captures_q[1]),
          .valid_i  (comb_valid[n]),
          .channel_i(comb_channel[n]),
          .i_i      (comb_i[n]),
          .q_i      (comb_q[n]),
          .valid_o  (comb_valid[n+1]),
          .channel_o(comb_channel[n+1]),
          .i_o      (comb_i[n+1]),
          .q_o      (comb_q[n+1])
      );
    end
  endgenerate

  wire signed [31:0] rounded_i, rounded_q;
  wire unused_saturated;

  mbrx_round_iq #(
      .IN_BITS (62),
      .SHIFT   (30),
      .OUT_BITS(32)
  ) u_round (
      .i_i        (comb_i[ORDER]),
      .q_i        (comb_q[ORDER]),
      .i_o        (rounded_i),
      .q_o        (rounded_q),
      .saturated_o(unused_saturated)
  );

  always @(posedge clk_i) begin
    valid_o <= comb_valid[ORDER] && !rst_i;
    channel_o <= comb_channel[ORDER];
    i_o <= rounded_i;
    q_o <= rounded_q;
  end
endmodule

`default_nettype wire
