#pragma once

#include "kernels.hpp"
#include "mbrx/sim/dacs.hpp"

namespace mbrx::sim {

/// From DAC words to a current, through a third-order Butterworth low-pass.
///
/// The words are split into the unrounded carrier and their errors, and the errors are filtered.
/// The filter's gain and delay at the carrier are divided out, as a calibration would, so a steady
/// carrier is the filtered words exactly and a retune has no transient.
class Reconstruction {
 public:
  /// What the kernels may read after a frame's end.
  static constexpr std::size_t spare_samples = 2 * kernels::step_samples;

  /// How many samples before a frame bear on it.
  [[nodiscard]] static std::size_t memory(std::uint64_t tuning);

  /// A corner of 0 leaves the steps unfiltered. Throws InputError.
  explicit Reconstruction(double corner_hz);

  /// Makes these steps of a generator's wave, in DAC codes.
  void operator()(const Dacs& dacs, std::size_t generator, std::uint64_t tuning,
                  kernels::Steps steps, kernels::Wave& wave) const;

 private:
  std::vector<float> taps_;
};

}  // namespace mbrx::sim
