#pragma once

#include "ft232h.hpp"

namespace mbrx::sim {

inline constexpr int delay_tap_ps = 25;

/// The window of an ECP5 pad register against a primary clock pin, behind a delay of some taps.
/// The data sheet gives the hold time for no delay, and the setup time for the 59-tap preset.
[[nodiscard]] constexpr Window pad_register_window(int taps) {
  return {1'200 + (taps - 59) * delay_tap_ps, 2'700 - taps * delay_tap_ps};
}

/// Connects the ftdi_* ports of a Verilated design to the wires, with the ECP5's pad timing.
template <class Design>
class FtdiPads {
 public:
  FtdiPads(Design& design, FtdiWires& wires, const FpgaOptions& options,
           std::function<void()> evaluate)
      : design_(design), wires_(wires), options_(options), evaluate_(std::move(evaluate)) {
    spawn_method([this] { follow_clock(); }, wires.clkout.changed());
  }

  /// Call after the sample clock too, which can preset the pads.
  void drive_outputs() {
    const int delay_ps = options_.output_delay_ps;
    wires_.rd_n.drive(design_.ftdi_rd_n_o != 0, delay_ps);
    wires_.wr_n.drive(design_.ftdi_wr_n_o != 0, delay_ps);
    wires_.oe_n.drive(design_.ftdi_oe_n_o != 0, delay_ps);
    wires_.from_fpga.drive(design_.ftdi_drives_o ? BusDrive{design_.ftdi_data_o} : BusDrive{},
                           delay_ps);
  }

 private:
  void follow_clock() {
    const bool rising = wires_.clkout.read();
    if (rising) {
      const Window window =
          pad_register_window(options_.ftdi_input_taps.value_or(design_.ftdi_input_taps_o));
      design_.ftdi_rxf_n_i = wires_.rxf_n.sample(window);
      design_.ftdi_txe_n_i = wires_.txe_n.sample(window);
      // The data counts only with RD# low; a clock earlier it may still be settling.
      const bool counts = !wires_.rd_n.read();
      design_.ftdi_data_i = counts ? wires_.from_chip.sample(window).value_or(0) : 0;
    }
    design_.ftdi_clk_i = rising;
    evaluate_();
    if (rising) drive_outputs();
  }

  Design& design_;
  FtdiWires& wires_;
  const FpgaOptions& options_;
  std::function<void()> evaluate_;
};

}  // namespace mbrx::sim
