#include "mbrx/signal/low_pass.hpp"

#include <algorithm>
#include <numeric>

#include "mbrx/base/window.hpp"

namespace mbrx {

std::span<const double> LowPass::coefficients() {
  static const std::vector<double> filter = [] {
    constexpr double zero_spacing = 20;  // samples, for a cut-off of 250 Hz
    constexpr double beta = 14.9;        // the highest whose transition fits 100 Hz
    std::vector<double> h(taps);
    for (std::size_t k = 0; k < taps; ++k) {
      const double from_centre = static_cast<double>(k) - delay;
      h[k] = windowed_sinc(from_centre / zero_spacing, delay / zero_spacing, beta);
    }
    const double sum = std::accumulate(h.begin(), h.end(), 0.0);
    for (double& tap : h) tap /= sum;
    return h;
  }();
  return filter;
}

void LowPass::push(std::span<const std::complex<double>> sample) {
  std::copy_n(sample.begin(), channels_, &history_[stored_++ % taps * channels_]);
}

void LowPass::evaluate(std::span<std::complex<double>> result) const {
  std::fill(result.begin(), result.end(), 0);
  std::size_t slot = stored_ % taps;  // the oldest
  for (const double coefficient : coefficients()) {
    const std::complex<double>* sample = &history_[slot * channels_];
    for (std::size_t c = 0; c < channels_; ++c) result[c] += coefficient * sample[c];
    if (++slot == taps) slot = 0;
  }
}

}  // namespace mbrx
