#include <numeric>

#include "common.hpp"

namespace mbrx::bench {
namespace {

constexpr double row_rate_hz = 500;

/// Overlapping, between means of `span` values. `sums` are the values' running sums from 0.
Figure allan_deviation(const std::vector<double>& sums, std::size_t span) {
  const std::size_t count = sums.size() - 2 * span;
  double squares = 0;
  for (std::size_t n = 0; n < count; ++n) {
    squares += std::pow(sums[n + 2 * span] - 2 * sums[n + span] + sums[n], 2);
  }
  const double deviation =
      std::sqrt(squares / static_cast<double>(2 * count)) / static_cast<double>(span);
  return {deviation,
          deviation / std::sqrt(2 * static_cast<double>(count) / static_cast<double>(span))};
}

void phase(Bench& bench, const Conditions& conditions, double seconds, Result& result) {
  Request request = one_carrier(bench, conditions, seconds);
  request.settings.generators[0].current_ma = current_for(bench, conditions, 0.5);
  const Take take = bench.take(request);

  const auto taps = LowPass::coefficients();
  const double noise_bandwidth_hz =
      std::inner_product(taps.begin(), taps.end(), taps.begin(), 0.0) * spec::frame_rate_hz / 2;
  const std::size_t rows = take.codes[0].size();
  Curve allan{"allan",
              "Allan deviation",
              {"tau_s", "Averaging time", "s", 3},
              {"deviation_deg", "Deviation", "°", 7, Better::lower},
              true,
              true};
  std::vector<std::size_t> spans;
  for (std::size_t span = 1; span <= rows / 4; span *= 2) {
    spans.push_back(span);
    allan.xs.push_back(static_cast<double>(span) / row_rate_hz);
  }

  for (std::size_t c = 0; c < bench.channels(); ++c) {
    const Estimate carrier = take.mean(c);
    std::vector<double> sums{0};
    double squares = 0;
    for (const auto& code : take.codes[c]) {
      const double degrees = to_degrees(std::arg(code * std::conj(carrier.value)));
      sums.push_back(sums.back() + degrees);
      squares += degrees * degrees;
    }
    const double rms = std::sqrt(squares / static_cast<double>(rows - 1));
    const double floor =
        to_degrees(std::sqrt(least_noise_density(conditions.word_bits) * noise_bandwidth_hz) /
                   std::max(std::abs(carrier.value), least_ratio));
    add_channel(result, take.spoilt(c),
                {above(floor, rms, rms / std::sqrt(2 * static_cast<double>(rows))), dbfs(carrier)});

    auto& points = allan.channels.emplace_back();
    for (const std::size_t span : spans) {
      const Figure figure = allan_deviation(sums, span);
      // Half the floor of the rms, since the longest spans scatter by that much.
      points.push_back(
          above(floor / 2 / std::sqrt(static_cast<double>(span)), figure.value, figure.uncertainty)
              .unless(take.spoilt(c)));
    }
  }
  result.curves = {allan};
  result.conditions = {
      {carrier_frequency, conditions.frequencies_hz[1]},
      {{"bandwidth_hz", "bandwidth", "Hz"}, row_rate_hz / 2},
      {{"noise_bandwidth_hz", "noise bandwidth", "Hz"}, std::round(10 * noise_bandwidth_hz) / 10}};
}

}  // namespace

Measurement phase_measurement() {
  return {"phase",
          "Phase resolution",
          "The scatter of a steady carrier's phase at 500 S/s and half scale, and its overlapping "
          "Allan deviation.",
          2,
          {{"resolution_deg", "Phase noise", "° rms", 6, Better::lower}, carrier_level},
          any_spacing,
          phase};
}

}  // namespace mbrx::bench
