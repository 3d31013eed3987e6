// CIC decimator of order 4 by R = RATIO, for I and Q of every channel. This is the part that they
// share: it times each lane's mbrx_cic_integrators, and takes their sums through the combs.
//
//   y[m] = round((x * b * b * b * b)[R m + R - 2] / 2^(SUM_BITS - 32)), b being R ones
//
// Sample 0 is the first with valid_i after reset. The filter delays by 2 R - 2 samples, so taking
// sample R - 2 of each R centres y[m] on a whole multiple of R.
//
// The gain is R^4, so the true sum fits the bits of x and clog2(R^4) more. The integrators wrap, and
// the combs undo that exactly. The only rounding is the last, to 32 bits; it cannot saturate.
//
// Results leave one channel a clock, the first 10 clocks after sample R - 2.
// Example: with R = 300 and 62 bits, a constant 1000000 gives 7543713.
`default_nettype none

module mbrx_cic #(
    parameter integer CHANNELS = 18,
    parameter integer RATIO    = 300,
    parameter integer SUM_BITS = 62
) (
    input wire clk_i,
    input wire rst_i,
    input wire valid_i,  // a sample is at the integrators

    // To every lane's integrators, and from the near end of their chains.
    output wire [         3:0] step_o,
    output wire                capture_o,
    output reg                 shift_o,
    input  wire [SUM_BITS-1:0] i_i,
    input  wire [SUM_BITS-1:0] q_i,

    output reg               valid_o,
    output reg        [ 4:0] channel_o,
    output reg signed [31:0] i_o,
    output reg signed [31:0] q_o
);
  localparam integer ORDER = 4;
  localparam integer COUNT_BITS = $clog2(RATIO);
  localparam [COUNT_BITS-1:0] ONE = 1, LONGEST = RATIO[COUNT_BITS-1:0] - ONE;
  localparam [4:0] LAST_CHANNEL = CHANNELS[4:0] - 5'd1;

  reg [COUNT_BITS-1:0] countdown_q;  // samples before the next one that gives a result
  reg [ORDER-1:1] step_q;
  reg [ORDER:1] due_q;  // follows that sample through the integrators
  reg [4:0] channel_q;
  reg [1:0] captures_q;  // a thermometer: none, one, more

  wire due = valid_i && ~|countdown_q;
  assign step_o = {step_q, valid_i};
  assign capture_o = due_q[ORDER];

  always @(posedge clk_i) begin
    if (valid_i) countdown_q <= due ? LONGEST : countdown_q - ONE;
    step_q <= step_o[ORDER-2:0];
    due_q <= {due_q[ORDER-1:1], due};
    if (capture_o) begin
      shift_o <= 1'b1;
      channel_q <= 5'd0;
      captures_q <= {captures_q[0], 1'b1};
    end else if (shift_o) begin
      shift_o <= channel_q != LAST_CHANNEL;
      channel_q <= channel_q + 5'd1;
    end
    // step_q needs no reset: what it adds after one is 0.
    if (rst_i) begin
      countdown_q <= LONGEST - ONE;
      due_q <= 4'd0;
      shift_o <= 1'b0;
      captures_q <= 2'b00;
    end
  end

  wire comb_valid[0:ORDER]  /* verilator split_var */;
  wire [4:0] comb_channel[0:ORDER]  /* verilator split_var */;
  wire [SUM_BITS-1:0] comb_i[0:ORDER]  /* verilator split_var */;
  wire [SUM_BITS-1:0] comb_q[0:ORDER]  /* verilator split_var */;
  assign comb_valid[0] = shift_o;
  assign comb_channel[0] = channel_q;
  assign comb_i[0] = i_i;
  assign comb_q[0] = q_i;

  genvar n;
  generate
    for (n = 0; n < ORDER; n = n + 1) begin : g_comb
      mbrx_cic_comb #(
          .BITS(SUM_BITS)
      ) u_comb (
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
      .IN_BITS (SUM_BITS),
      .SHIFT   (SUM_BITS - 32),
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
