#include "common.hpp"

namespace mbrx::bench {
namespace {

void linearity(Bench& bench, const Conditions& conditions, double seconds, Result& result) {
  const double least_ma = bench.board().drive_full_scale_ma / spec::amplitude_full_scale;
  const Quantity level{"level_dbfs", "Level", "dBFS", 1};
  Curve gain{"gain", "Gain against level", level, {"error_db", "Gain error", "dB", 4}};
  Curve phase{"phase", "Phase against level", level, {"error_deg", "Phase error", "°", 4}};
  std::vector<Take> takes;
  std::vector<double> inputs;  // nominal, in codes
  for (const double step_db : {0, -3, -6, -10, -20, -30, -40, -50, -60}) {
    Request request = one_carrier(bench, conditions, seconds);
    double& current_ma = request.settings.generators[0].current_ma;
    current_ma *= amplitude_from_db(step_db);
    if (current_ma < least_ma && !takes.empty()) break;
    takes.push_back(bench.take(request));
    inputs.push_back(
        nominal(bench, *conditions.load_ohm, takes.back().settings.generators[0]).value.real());
    gain.xs.push_back(amplitude_db(inputs.back() / spec::adc_full_scale));
  }
  phase.xs = gain.xs;

  for (std::size_t c = 0; c < bench.channels(); ++c) {
    Spoilt spoilt = Spoilt::no;
    std::complex<double> slope;
    double squares = 0;
    for (std::size_t i = 0; i < takes.size(); ++i) {
      spoilt = either(spoilt, takes[i].spoilt(c));
      slope += takes[i].mean(c).value * inputs[i];
      squares += inputs[i] * inputs[i];
    }
    slope /= squares;

    Estimate worst;
    gain.channels.emplace_back();
    phase.channels.emplace_back();
    for (std::size_t i = 0; i < takes.size(); ++i) {
      const Estimate reading = takes[i].mean(c);
      const Estimate line{slope * inputs[i]};
      gain.channels[c].push_back(level_db(reading / line).unless(spoilt));
      phase.channels[c].push_back(angle_deg(reading / line).unless(spoilt));
      if (std::abs((reading - line).value) >= std::abs(worst.value)) worst = reading - line;
    }
    constexpr double ppm = 1e6 / spec::adc_full_scale;
    add_channel(result, spoilt,
                {above(floor_in_errors * worst.error * ppm, std::abs(worst.value) * ppm,
                       worst.error / std::numbers::sqrt2 * ppm)});
  }
  result.curves = {gain, phase};
  result.conditions = {{carrier_frequency, conditions.frequencies_hz[1]}};
}

}  // namespace

Measurement linearity_measurement() {
  return {"linearity",
          "Linearity",
          "The current falls by 60 dB in nine steps. The readings' largest distance from the best "
          "straight line through zero; it includes the generator's own errors.",
          0.1,
          {{"nonlinearity_ppm", "Nonlinearity", "ppm of full scale", 2, Better::lower}},
          any_spacing,
          linearity};
}

}  // namespace mbrx::bench
