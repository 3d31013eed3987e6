#pragma once

#include "ad9744.hpp"
#include "fpga.hpp"

namespace mbrx::sim {

using DacCodes = cmodel::PerGenerator<int>;

/// The digital board: the FPGA, three ADCs, three DACs and the FT232H, powered up at time 0.
class Circuit {
 public:
  /// On each edge of the converters' clock: from what the DACs have put out since the edge
  /// before, to what the ADCs sample.
  using Analog = std::function<AdcCodes(const DacCodes&)>;

  Circuit(PinOptions options, Analog analog);

  /// Throws PinViolation if a check at the pins fails.
  void run_clocks(std::int64_t clocks) { kernel_.run(clocks * sample_period_ps); }

  /// Between runs these may be changed, to make a fault come and go.
  [[nodiscard]] PinOptions& options() { return options_; }
  [[nodiscard]] Fpga& fpga() { return fpga_; }
  [[nodiscard]] Ft232h& ftdi() { return ftdi_; }

 private:
  void tick_converters();

  Kernel kernel_;
  PinOptions options_;
  Analog analog_;
  BoardWires wires_;
  Fpga fpga_{"fpga", wires_, options_.fpga};
  Ft232h ftdi_{"ftdi", wires_.ftdi, options_.ftdi};
  std::deque<Ad9222> adcs_;
  std::vector<Ad9744> dacs_;
};

}  // namespace mbrx::sim
