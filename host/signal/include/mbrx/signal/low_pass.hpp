#pragma once

#include <complex>
#include <span>
#include <vector>

namespace mbrx {

/// The filter that allows decimating the envelopes by 20, for all channels at once: flat to
/// 200 Hz, -6 dB at 250 Hz, and 140 dB down from 300 Hz.
class LowPass {
 public:
  static constexpr std::size_t taps = 961;
  static constexpr std::size_t delay = taps / 2;

  [[nodiscard]] static std::span<const double> coefficients();

  explicit LowPass(std::size_t channels) : channels_(channels), history_(taps * channels) {}

  void push(std::span<const std::complex<double>> sample);
  void clear() { stored_ = 0; }

  /// Whether `taps` samples have been pushed since the last clear().
  [[nodiscard]] bool settled() const { return stored_ >= taps; }

  /// The result for the instant `delay` samples before the newest.
  void evaluate(std::span<std::complex<double>> result) const;

 private:
  std::size_t channels_;
  std::vector<std::complex<double>> history_;  // a ring of samples
  std::size_t stored_ = 0;
};

}  // namespace mbrx
