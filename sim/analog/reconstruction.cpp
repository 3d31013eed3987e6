#include "reconstruction.hpp"

#include <algorithm>

#include "mbrx/base/error.hpp"
#include "mbrx/base/units.hpp"
#include "mbrx/driver/settings.hpp"

namespace mbrx::sim {
namespace {

constexpr double radians_a_sample(double hz) { return two_pi * hz / spec::clock_hz; }

/// The response is cut off after five time constants of its slowest poles.
constexpr std::size_t tap_count(double corner_hz) {
  return static_cast<std::size_t>(10 / radians_a_sample(corner_hz)) + 1;
}

/// Of 1 / ((s + 1)(s² + s + 1)).
double step_response(double t) {
  using std::numbers::sqrt3;
  return 1 - std::exp(-t) - 2 / sqrt3 * std::exp(-t / 2) * std::sin(sqrt3 / 2 * t);
}

/// A tuning word can ask for more than a generator's range, where nothing is made up for.
double carrier_radians(std::uint64_t tuning) {
  return radians_a_sample(
      std::clamp(spec::frequency_hz(tuning), min_frequency_hz, max_frequency_hz));
}

std::size_t quarter_period(std::uint64_t tuning) {
  return std::lround(two_pi / 4 / carrier_radians(tuning));
}

}  // namespace

std::size_t Reconstruction::memory(std::uint64_t tuning) {
  return quarter_period(tuning) + tap_count(max_frequency_hz);
}

Reconstruction::Reconstruction(double corner_hz) : taps_{1} {
  if (corner_hz == 0) return;
  if (!(corner_hz >= max_frequency_hz)) {
    throw InputError("the DAC's low-pass must be at 500 kHz or more, not {} Hz", corner_hz);
  }
  // A DAC holds each word for a sample, so the taps are the rises of the step response.
  const double step = radians_a_sample(corner_hz);
  taps_.resize(tap_count(corner_hz));
  double t = 0;
  for (float& tap : taps_) {
    tap = static_cast<float>(step_response(t + step) - step_response(t));
    t += step;
  }
}

void Reconstruction::operator()(const Dacs& dacs, std::size_t generator, std::uint64_t tuning,
                                kernels::Steps steps, kernels::Wave& wave) const {
  const Dacs::Output& output = dacs.outputs_[generator];
  const std::size_t delay = quarter_period(tuning);
  const std::size_t first = kernels::first_sample(steps.first);
  const std::size_t count =
      delay + kernels::first_sample(steps.end - 1) + kernels::step_samples - first;
  std::vector<float> filtered(count + kernels::step_samples);
  kernels::filter(taps_, &output.errors[output.history + first - delay], count, filtered.data());

  const double radians = carrier_radians(tuning);
  const std::complex<double> earlier = std::polar(1.0, -radians);
  std::complex<double> gain;
  std::complex<double> turn = 1;
  for (const double tap : taps_) {
    gain += tap * turn;
    turn *= earlier;
  }

  // A reactance needs the errors in quadrature too. Near the carrier, that is a quarter period ago.
  const double angle = radians * static_cast<double>(delay);
  const std::complex<float> now(std::complex(1.0, -1 / std::tan(angle)) / gain);
  const std::complex<float> delayed(std::complex(0.0, 1 / std::sin(angle)) / gain);
  const float scale = std::ldexp(static_cast<float>(output.amplitude), -cmodel::Drive::round.shift);
  kernels::reconstruct(
      {output.oscillator.data(), scale, &filtered[delay], filtered.data(), now, delayed}, steps,
      wave);
  wave.peak = static_cast<float>(output.amplitude) / 16;
  wave.error_peak = 8 * (std::abs(now) + std::abs(delayed));  // 4 codes, and the filter's overshoot
}

}  // namespace mbrx::sim
