#include "mbrx/cmodel/nco.hpp"

#include <cmath>
#include <numbers>

namespace mbrx::cmodel {
namespace {

constexpr std::uint32_t quarter_turn = 1U << 22;

}  // namespace

const Sine::Table& Sine::quarter_wave() {
  static const Table table = [] {
    constexpr double peak = 131071;
    constexpr double step = std::numbers::pi / 2048;
    Table entries{};
    for (std::size_t index = 0; index < entries.size(); ++index) {
      const double centre = (static_cast<double>(index) + 0.5) * step;
      const long value = std::lround(16 * peak * std::sin(centre));
      const long slope = std::lround(8 * peak * step * std::cos(centre));
      entries[index] = static_cast<std::uint32_t>(value << slope_bits | slope);
    }
    return entries;
  }();
  return table;
}

std::int32_t Sine::operator()(std::uint32_t phase) const {
  const std::uint32_t quadrant = phase / quarter_turn % 4;
  const std::uint32_t within = phase % quarter_turn;
  const std::uint32_t folded = quadrant % 2 == 0 ? within : quarter_turn - 1 - within;

  const std::int64_t entry = (*table_)[folded / 4096];
  const std::int64_t value = entry >> slope_bits;
  const std::int64_t slope = entry % (1 << slope_bits);
  const std::int64_t from_centre = 2 * std::int64_t{folded % 4096} + 1 - 4096;

  const std::int64_t scaled = value * 4096 + slope * from_centre;  // in 2^-16 of a step
  const auto magnitude = static_cast<std::int32_t>((scaled + 32768) >> 16);
  return quadrant < 2 ? magnitude : -magnitude;
}

Iq Nco::step() {
  const auto phase = static_cast<std::uint32_t>(phase_ >> 24);
  phase_ = (phase_ + tuning_) & spec::phase_mask;
  return {sine_(phase + quarter_turn), -sine_(phase)};
}

}  // namespace mbrx::cmodel
