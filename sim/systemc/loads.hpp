#pragma once

#include "circuit.hpp"
#include "mbrx/cmodel/nco.hpp"
#include "mbrx/sim/front_end.hpp"

namespace mbrx::sim {

/// The analogue path from the DACs' latches to the ADCs' inputs, a sample at a time.
///
/// It is the FrontEnd's answer to the codes that the generators should give, plus the loads' answer
/// to the deviation d of the latched codes from those: R d[n] - X d[n - a quarter period]. Right
/// pins so give the model's samples exactly, and any wrong pin shows in the envelopes.
class Loads {
 public:
  explicit Loads(FrontEnd front_end) : front_end_(std::move(front_end)) {}

  /// A Circuit::Analog, which also plays the scenario's markers into the FPGA.
  AdcCodes sample(Fpga& fpga, const DacCodes& latched);

 private:
  /// What one sample should be at each kind of pin.
  struct Intended {
    DacCodes dacs{};
    AdcCodes adcs{};
    bool marker = false;
  };

  /// Clocks from the sequencer to the marker's first register, and to the ADCs' sampling edge.
  static constexpr std::size_t marker_clocks = 7;
  static constexpr std::size_t adc_clocks = 9;
  /// More than a quarter period at the lowest frequency.
  static constexpr std::size_t remembered_clocks = 8192;

  Intended next_intended(const Fpga& fpga);
  void add_deviation(AdcCodes& codes) const;

  FrontEnd front_end_;
  cmodel::FrameDrive drive_;
  cmodel::FrameInput input_;
  cmodel::PerGenerator<cmodel::Nco> oscillators_;
  std::uint64_t frames_ = 0;
  std::size_t sample_ = 0;
  std::deque<Intended> on_the_way_{adc_clocks};  // the newest is first
  std::deque<DacCodes> deviations_{remembered_clocks};
  std::size_t clocks_without_deviation_ = remembered_clocks;
};

}  // namespace mbrx::sim
