// From estimates to figures.
#pragma once

#include <algorithm>

#include "mbrx/base/units.hpp"
#include "mbrx/bench/bench.hpp"

namespace mbrx::bench {

/// Complex noise passes this many times its rms once in 10000.
inline constexpr double floor_in_errors = 3.035;
inline constexpr double db_per_neper = 20 / std::numbers::ln10;

/// Keeps decibels finite for a signal without any noise.
inline constexpr double least_ratio = 1e-15;

[[nodiscard]] inline Estimate operator-(const Estimate& a, const Estimate& b) {
  return {a.value - b.value, std::hypot(a.error, b.error)};
}

[[nodiscard]] inline Estimate operator/(const Estimate& a, const Estimate& b) {
  const double size = std::max(std::abs(b.value), least_ratio);
  const auto value = a.value * std::conj(b.value) / (size * size);
  return {value, std::hypot(a.error, std::abs(value) * b.error) / size};
}

/// A figure for which less is harder to see.
[[nodiscard]] inline Figure above(double floor, double value, double uncertainty) {
  return {value > floor ? value : floor, uncertainty, floor, !(value > floor)};
}

/// The error along a value, or across it, as a share of it.
[[nodiscard]] inline double relative_error(const Estimate& estimate) {
  return estimate.error / std::numbers::sqrt2 / std::max(std::abs(estimate.value), least_ratio);
}

[[nodiscard]] inline Figure level_db(const Estimate& ratio) {
  return above(amplitude_db(std::max(floor_in_errors * ratio.error, least_ratio)),
               amplitude_db(std::abs(ratio.value)), db_per_neper * relative_error(ratio));
}

[[nodiscard]] inline Figure angle_deg(const Estimate& ratio) {
  return {to_degrees(std::arg(ratio.value)), std::min(180.0, to_degrees(relative_error(ratio)))};
}

/// The first cause among these, if any.
[[nodiscard]] inline Spoilt either(Spoilt a, Spoilt b) { return a != Spoilt::no ? a : b; }

}  // namespace mbrx::bench
