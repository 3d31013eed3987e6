#include "mbrx/sim/recording.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "mbrx/base/window.hpp"

namespace mbrx::sim {
namespace {

constexpr std::ptrdiff_t half_width = 16;
constexpr std::size_t phases = 512;
using Weights = std::array<double, 2 * half_width>;

/// The weights of the nearest samples, for each of many positions between two of them.
const std::vector<Weights>& weight_table() {
  static const std::vector<Weights> table = [] {
    std::vector<Weights> rows(phases + 1);
    for (std::size_t phase = 0; phase <= phases; ++phase) {
      Weights& row = rows[phase];
      double distance = 1.0 - half_width - static_cast<double>(phase) / phases;
      for (double& weight : row) weight = windowed_sinc(distance++, half_width, 10);
      // The pulse is a thousandth of the impedance, so a constant must come through exactly.
      const double sum = std::accumulate(row.begin(), row.end(), 0.0);
      for (double& weight : row) weight /= sum;
    }
    return rows;
  }();
  return table;
}

}  // namespace

double Recording::at(double time_s) const {
  const std::ptrdiff_t last = std::ssize(samples_) - 1;
  const double position = std::clamp(time_s * rate_hz_, 0.0, static_cast<double>(last));
  const auto before = static_cast<std::ptrdiff_t>(position);
  const double between = (position - static_cast<double>(before)) * phases;
  const auto phase = static_cast<std::size_t>(between);
  const double blend = between - static_cast<double>(phase);

  const Weights& early = weight_table()[phase];
  const Weights& late = weight_table()[phase + 1];
  double value = 0;
  for (std::ptrdiff_t k = 0; k < 2 * half_width; ++k) {
    const double sample =
        samples_[std::clamp<std::ptrdiff_t>(before + 1 - half_width + k, 0, last)];
    value += sample * (early[k] + blend * (late[k] - early[k]));
  }
  return value;
}

}  // namespace mbrx::sim
