// Prints an oscillator's cosine, for nco.py.
module nco_words;
  parameter [47:0] TUNING = 0;
  parameter integer SAMPLES = 0;

  reg clk = 1'b0, rst = 1'b1;
  wire signed [17:0] cos;
  always #1 clk = !clk;

  mbrx_nco u_nco (
      .clk_i   (clk),
      .rst_i   (rst),
      .step_i  (1'b1),
      .tuning_i(TUNING),
      .load_i  (1'b0),
      .phase_i (48'd0),
      .cos_o   (cos)
  );

  initial begin
    @(posedge clk) rst <= 1'b0;
    repeat (5) @(posedge clk);
    repeat (SAMPLES) @(posedge clk) $display("cos_o=%d", cos);
    $finish;
  end
endmodule
