#include "common.hpp"
#include "mbrx/bench/sweep.hpp"

namespace mbrx::bench {
namespace {

/// Where the gain has fallen 3 dB from its peak, going down (-1) or up (+1) in frequency.
Figure corner_hz(const std::vector<double>& hz, const std::vector<Figure>& gains, std::size_t peak,
                 int direction) {
  const double level_db = gains[peak].value - power_db(2);
  const double edge_hz = direction < 0 ? hz.front() : hz.back();
  for (std::size_t inner = peak, outer = peak + direction; outer < hz.size();
       inner = outer, outer += direction) {
    if (gains[outer].value > level_db) continue;
    const double per_db =
        std::log(hz[outer] / hz[inner]) / (gains[outer].value - gains[inner].value);
    const double corner = hz[inner] * std::exp((level_db - gains[inner].value) * per_db);
    // The straight line between the points errs by more than their noise: 1 % for a single pole.
    return {corner, corner * std::hypot(0.01, per_db * gains[outer].uncertainty), edge_hz};
  }
  return {edge_hz, 0, edge_hz, true};
}

void response(Bench& bench, const Conditions& conditions, double seconds, Result& result) {
  Request request = one_carrier(bench, conditions, seconds);
  Generator& generator = request.settings.generators[0];
  if (conditions.load_may_be_a_person) {
    generator.current_ma = std::min(generator.current_ma, current_limit_ma(min_frequency_hz));
  }
  const auto gain_of = [&](const Take& take, std::size_t channel) {
    return take.mean(channel) / nominal(bench, *conditions.load_ohm, take.settings.generators[0]);
  };
  const Take at_carrier = bench.take(request);

  const Quantity frequency{"frequency_hz", "Frequency", "Hz", 0};
  const Quantity& gain_db = result.columns[1].quantity;
  const Quantity& phase_deg = result.columns[2].quantity;
  Curve gain{"gain", "Gain against frequency", frequency, {gain_db.key, "Gain", "dB", 4}, true};
  Curve phase{
      "phase", "Phase against frequency", frequency, {phase_deg.key, "Phase", "°", 4}, true};
  gain.xs = phase.xs = log_spaced(min_frequency_hz, max_frequency_hz, 17);
  gain.channels.resize(bench.channels());
  phase.channels.resize(bench.channels());
  for (const double hz : gain.xs) {
    generator.frequency_hz = hz;
    const Take take = bench.take(request);
    for (std::size_t c = 0; c < bench.channels(); ++c) {
      gain.channels[c].push_back(level_db(gain_of(take, c)).unless(take.spoilt(c)));
      phase.channels[c].push_back(angle_deg(gain_of(take, c)).unless(take.spoilt(c)));
    }
  }

  for (std::size_t c = 0; c < bench.channels(); ++c) {
    const Column gains{gain_db, gain.channels[c]};
    const std::size_t peak = gains.worst_when(Better::lower);
    const Figure& high = gains.figures[peak];
    const Figure& low = gains.figures[gains.worst_when(Better::higher)];
    const double scatter_db = std::hypot(high.uncertainty, low.uncertainty);
    add_channel(
        result, either(at_carrier.spoilt(c), high.spoilt),
        {above(2 * floor_in_errors * scatter_db, high.value - low.value, scatter_db),
         level_db(gain_of(at_carrier, c)), angle_deg(gain_of(at_carrier, c)),
         corner_hz(gain.xs, gains.figures, peak, -1), corner_hz(gain.xs, gains.figures, peak, 1)});
  }
  result.curves = {gain, phase};
  result.conditions = {{carrier_frequency, conditions.frequencies_hz[1]}};
}

}  // namespace

Measurement response_measurement() {
  return {"response",
          "Frequency response",
          "A resistor read at the carrier and at 17 frequencies from 2 to 500 kHz, relative to its "
          "value. It includes the current source's response.",
          0.06,
          {{"flatness_db", "Peak to peak", "dB", 4, Better::lower},
           {"gain_db", "Gain at the carrier", "dB", 4},
           {"phase_deg", "Phase at the carrier", "°", 4},
           {"low_corner_hz", "Lower -3 dB", "Hz", 0, Better::lower},
           {"high_corner_hz", "Upper -3 dB", "Hz", 0, Better::higher}},
          any_spacing,
          response};
}

}  // namespace mbrx::bench
