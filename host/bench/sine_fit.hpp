#pragma once

#include <span>
#include <vector>

namespace mbrx::bench {

/// A constant and some sines, fitted by least squares.
struct SineFit {
  std::vector<double> frequencies;  ///< in cycles a sample
  std::vector<double> amplitudes;
  std::vector<double> residuals;

  [[nodiscard]] double mean_square_residual() const;
};

/// At known frequencies, which must be distinct.
[[nodiscard]] SineFit fit_sines(std::span<const double> samples, std::vector<double> frequencies);

/// IEEE 1241's four-parameter fit of the largest tone.
[[nodiscard]] SineFit fit_largest_sine(std::span<const double> samples);

}  // namespace mbrx::bench
