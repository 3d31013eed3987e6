#pragma once

#include "mbrx/cmodel/registers.hpp"
#include "mbrx/sim/scenario.hpp"

namespace mbrx::sim {

/// The analogue side of a simulated board: current sources, loads, amplifiers and ADCs. It makes
/// every 60 MS/s sample of every channel, from what the generators are set to.
class FrontEnd {
 public:
  /// Throws InputError if the scenario names a channel that the board lacks.
  FrontEnd(Scenario scenario, const cmodel::Parameters& board);

  /// The answer to one frame of drive, valid until the next call. The noise depends on the seed,
  /// the number of starts so far, the frame and the channel, and on nothing else.
  cmodel::FrameInput operator()(const cmodel::FrameDrive& drive);

  /// ADC codes at a channel for each DAC code of a generator, both from 0, as the last frame began.
  [[nodiscard]] std::complex<double> codes_per_dac_code(std::size_t channel_index,
                                                        std::size_t generator) const;

 private:
  /// Changing loads are worked out this many times a frame, and joined by straight lines.
  static constexpr std::size_t segments = 5;
  using Knots = std::array<std::complex<double>, segments + 1>;

  /// A frame of e^(jωn), for n from 0. Each frame's starting phase goes into the amplitude.
  struct Carrier {
    std::optional<std::uint64_t> tuning;
    std::vector<float> cos, sin;
    void tune(std::uint64_t word);
  };

  /// The voltage across one load, in ADC codes.
  struct Voltage {
    std::size_t generator = 0;
    Knots amplitude{};
    std::complex<double> impedance_ohm;  ///< at the first knot
  };

  void find_voltages(const cmodel::FrameDrive& drive);
  void sum_carriers(std::size_t channel_index);
  std::span<const std::uint8_t> marker_levels(std::uint64_t frame);

  Scenario scenario_;
  double codes_per_ohm_;  // at an amplitude word of 1
  float noise_rms_;
  std::uint64_t runs_ = 0;
  cmodel::PerGenerator<Carrier> carriers_;
  std::vector<Voltage> voltages_;
  std::vector<float> signal_;
  std::vector<std::int16_t> codes_;
  std::vector<std::uint8_t> marker_;
};

}  // namespace mbrx::sim
