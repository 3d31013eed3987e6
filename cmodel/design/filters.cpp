#include "filters.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <stdexcept>

#include "minimax.hpp"

namespace mbrx::design {
namespace {

// These lengths put the chain's delay on a whole frame, so rows fall on multiples of 100 µs.
constexpr std::size_t fir1_taps = 57;
constexpr std::size_t fir2_taps = 173;

// At 10 kS/s out. At another rate, all frequencies scale with it.
constexpr double fir1_rate_hz = 200e3;
constexpr double fir2_rate_hz = 40e3;
constexpr double pass_hz = 4e3;
constexpr double stop_hz = 6e3;  // the lowest frequency that folds into the pass band

double cic_droop(double ratio, double hz) {
  const double x = std::numbers::pi * hz / (ratio * fir1_rate_hz);
  return hz == 0 ? 1 : std::pow(std::sin(ratio * x) / (ratio * std::sin(x)), 4);
}

double gain(const Filter& filter, double frequency) {
  double sum = 0;
  double delay = -static_cast<double>(filter.coefficients.size() - 1) / 2;
  for (const double coefficient : filter.coefficients) {
    sum += coefficient * std::cos(2 * std::numbers::pi * frequency * delay++);
  }
  return std::ldexp(sum, -filter.shift);
}

double worst_case_gain(const Filter& filter) {
  const auto add_size = [](double sum, double coefficient) { return sum + std::abs(coefficient); };
  const auto& h = filter.coefficients;
  return std::ldexp(std::accumulate(h.begin(), h.end(), 0.0, add_size), -filter.shift);
}

/// Scales to `dc_gain` and rounds to 28 bits, with the largest shift at which the taps would
/// fit even if multiplied by `headroom`.
Filter quantise(const std::vector<double>& taps, double dc_gain, int decimation, double headroom) {
  const double scale = dc_gain / std::accumulate(taps.begin(), taps.end(), 0.0);
  const double largest = headroom * scale * *std::max_element(taps.begin(), taps.end());
  Filter filter{{}, decimation, static_cast<int>(std::floor(std::log2(0x7FFFFFF / largest)))};
  for (const double tap : taps) {
    const double scaled = std::ldexp(tap * scale, filter.shift);
    filter.coefficients.push_back(static_cast<std::int32_t>(std::lround(scaled)));
  }
  if (headroom * std::ldexp(worst_case_gain(filter), filter.shift) >= 0x1p31) {
    throw std::runtime_error("the filter could overflow its 63-bit accumulator");
  }
  return filter;
}

}  // namespace

Filters design_filters(int cic_ratio) {
  const auto one = [](double) { return 1.0; };
  const auto zero = [](double) { return 0.0; };

  // A gain of one half leaves room for the worst case, so this stage never saturates.
  const Filter fir1 =
      quantise(minimax(fir1_taps, {{0, pass_hz / fir1_rate_hz, one, 1e-4},
                                   {(fir2_rate_hz - stop_hz) / fir1_rate_hz, 0.5, zero, 1e-8}}),
               0.5, 5, 1);
  if (worst_case_gain(fir1) >= 1) throw std::runtime_error("the first filter could saturate");

  const auto undo_droop = [&](double frequency) {
    const double hz = frequency * fir2_rate_hz;
    return gain(fir1, 0) / (cic_droop(cic_ratio, hz) * gain(fir1, hz / fir1_rate_hz));
  };
  // The CIC's gain falls short of a power of two by up to a half, which the last filter makes up.
  const double growth = std::pow(cic_ratio, 4);
  const double cic_gain = growth / std::exp2(std::ceil(std::log2(growth)));
  // What a tone of one 12-bit code has become after mixer, CIC and first filter; it is to read
  // 2048. Another width changes only the last shift.
  const double one_code = 131071.0 / 2 * 8 * cic_gain * gain(fir1, 0);
  const Filter fir2 = quantise(minimax(fir2_taps, {{0, pass_hz / fir2_rate_hz, undo_droop, 1e-5},
                                                   {stop_hz / fir2_rate_hz, 0.5, zero, 2e-8}}),
                               2048 / one_code, 4, 2 * cic_gain);
  return {fir1, fir2, cic_ratio};
}

}  // namespace mbrx::design
