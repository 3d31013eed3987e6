#pragma once

#include "mbrx/cmodel/registers.hpp"
#include "mbrx/sim/network.hpp"

namespace mbrx::sim {

namespace kernels {
struct Tone;
struct Wave;
}  // namespace kernels

/// The analogue side of a simulated board: current sources, loads, amplifiers and ADCs. It makes
/// every 60 MS/s sample of every channel, from what the generators are set to.
class FrontEnd {
 public:
  /// What holds from one start to the next.
  struct Run {
    std::uint64_t number = 0;
    std::shared_ptr<const Hookup> hookup;
  };

  /// Throws InputError if the scenario names a channel that the board lacks.
  FrontEnd(Scenario scenario, const cmodel::Parameters& board);
  FrontEnd(const FrontEnd& other);
  FrontEnd(FrontEnd&& other) noexcept;
  FrontEnd& operator=(const FrontEnd& other);
  FrontEnd& operator=(FrontEnd&& other) noexcept;
  ~FrontEnd();

  /// The answer to one frame of drive, valid until the next call. Frame 0 begins a new run.
  cmodel::FrameInput operator()(const cmodel::FrameDrive& drive);

  /// The same for any frame of any run: the answer depends on nothing that came before.
  cmodel::FrameInput operator()(const cmodel::FrameDrive& drive, const Run& run);
  Run next_run();

  /// ADC codes at a channel for each DAC code of a generator, both from 0, as the last frame began.
  [[nodiscard]] std::complex<double> codes_per_dac_code(std::size_t channel_index,
                                                        std::size_t generator) const;

 private:
  /// What a channel's amplifier and ADC add to the tones, in ADC codes.
  struct Flaws {
    double offset;
    double half_cell;
    double white_variance;
    double density_at_1_hz;  ///< of the 1/f noise
    double second_order;
    double third_order;
    std::vector<std::complex<double>> interference;  ///< at time 0, from each interferer
  };

  [[nodiscard]] Flaws flaws_of(std::size_t channel_number, double codes_per_volt) const;
  void drive_generator(const cmodel::FrameDrive& drive, std::size_t generator, std::uint64_t key);
  /// Sets `tones_`, and returns the mean square of their slope in codes a second.
  double gather_tones(std::size_t channel_index, std::uint64_t frame);
  std::span<const std::uint8_t> marker_levels(std::uint64_t frame);

  Scenario scenario_;
  double codes_per_ohm_;  // at an amplitude word of 1
  Run run_;
  Network network_;
  std::vector<Flaws> flaws_;
  /// The generators, and then the interferers. An exact wave is e^(jωn) for n from 0, and each
  /// frame's starting phase goes into the amplitude.
  std::vector<kernels::Wave> waves_;
  std::vector<std::optional<std::uint64_t>> tunings_;
  cmodel::PerGenerator<Knots> currents_{};  // in ADC codes for each ohm and unit of the wave
  std::vector<kernels::Tone> tones_;
  std::vector<std::int16_t> codes_;
  std::vector<std::uint8_t> marker_;
};

}  // namespace mbrx::sim
