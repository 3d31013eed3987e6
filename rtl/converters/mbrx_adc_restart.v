// Starts the deserialisers of all chips at one instant, which is what makes their latency equal.
//
// The bit clocks are stopped, their dividers reset, and the clocks let go together. Each gearbox
// counts from the first edge that follows, so all begin within one bit-clock period (2 bits) of
// that release. Reading begins a fixed time after it.
`default_nettype none

module mbrx_adc_restart (
    input  wire clk_i,
    input  wire rst_i,
    input  wire start_i,
    output wire done_o,

    output reg stop_clocks_o,
    output reg reset_dividers_o,
    output reg write_o,
    output reg read_o
);
  localparam [5:0] STOP = 6'd8, RESET = 6'd16, UNRESET = 6'd24, ARM = 6'd32, RELEASE = 6'd40;
  // The first word needs about 7 clocks to cross; the rest is margin for the real primitives.
  localparam [5:0] READ = RELEASE + 6'd10;

  reg [5:0] clocks_q;
  reg active_q;

  assign done_o = active_q && clocks_q == READ;

  always @(posedge clk_i) begin
    if (active_q) clocks_q <= clocks_q + 6'd1;
    if (done_o) active_q <= 1'b0;
    if (start_i || rst_i) {active_q, clocks_q} <= {!rst_i, 6'd0};

    stop_clocks_o <= clocks_q >= STOP && clocks_q < RELEASE;
    reset_dividers_o <= clocks_q >= RESET && clocks_q < UNRESET;
    write_o <= clocks_q >= ARM;
    read_o <= clocks_q >= READ;
  end
endmodule

`default_nettype wire
