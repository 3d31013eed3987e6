#include "common.hpp"

namespace mbrx::bench {
namespace {

constexpr double tolerance_db = 1;
/// The small resistor is this far under the load, and the current does the rest.
constexpr double resistor_depth_db = 80;
constexpr std::array depths_db{80.0, 90.0, 100.0, 110.0, 120.0};

/// The deepest tone that is read within the tolerance, as are all those above it.
Figure deepest_read(const std::vector<Figure>& errors) {
  for (std::size_t i = 0; i < errors.size(); ++i) {
    if (errors[i].spoilt != Spoilt::no) return errors[i];
    if (errors[i].below_floor || std::abs(errors[i].value) > tolerance_db) {
      // The limit lies somewhere in the step to the next depth.
      return {i == 0 ? 0 : depths_db[i - 1], 0, depths_db.back()};
    }
  }
  return {depths_db.back(), 0, depths_db.back(), true};
}

void reserve(Bench& bench, const Conditions& conditions, double seconds, Result& result) {
  // Whole kilohertz would make the converters' rounding errors repeat, and land on the tone.
  const double neighbour_hz =
      conditions.frequencies_hz[0] +
      std::copysign(0.013, conditions.frequencies_hz[1] - conditions.frequencies_hz[0]);
  const double small_ohm = *conditions.load_ohm * amplitude_from_db(-resistor_depth_db);
  Request request = one_carrier(bench, conditions, min_averaging_s);
  request.hookup.assign(bench.channels(), {{*conditions.load_ohm, {1}}, {small_ohm, {2}}});
  request.settings.generators[0].frequency_hz = neighbour_hz;
  const Take neighbour = bench.take(request);
  const Estimate nominal_neighbour =
      nominal(bench, *conditions.load_ohm, neighbour.settings.generators[0]);

  Curve curve{"readings",
              "Error of a tone under its neighbour",
              {"depth_db", "Depth", "dB", 0},
              {"error_db", "Error", "dB"}};
  curve.channels.resize(bench.channels());
  request.settings.map.assign(bench.channels(), 2);
  for (const double depth_db : depths_db) {
    request.settings.generators[1].current_ma =
        conditions.current_ma * amplitude_from_db(resistor_depth_db - depth_db);
    request.seconds =
        std::max(2 * min_averaging_s, seconds * power_from_db(depth_db - depths_db.back()));
    const Take take = bench.take(request);
    curve.xs.push_back(depth_db);
    for (std::size_t c = 0; c < bench.channels(); ++c) {
      const Estimate reading =
          take.mean(c) / nominal(bench, small_ohm, take.settings.generators[1]);
      curve.channels[c].push_back(level_db(reading / (neighbour.mean(c) / nominal_neighbour))
                                      .unless(either(take.spoilt(c), neighbour.spoilt(c))));
    }
  }
  for (std::size_t c = 0; c < bench.channels(); ++c) {
    add_channel(
        result, neighbour.spoilt(c),
        {deepest_read(curve.channels[c]), curve.channels[c].back(), dbfs(neighbour.mean(c))});
  }
  result.curves = {curve};
  result.conditions = {{{"frequency_hz", "Tone", "Hz"}, conditions.frequencies_hz[1]},
                       {{"neighbour_hz", "neighbour", "Hz"}, neighbour_hz}};
}

}  // namespace

Measurement reserve_measurement() {
  return {"reserve",
          "Dynamic reserve",
          "A tone from 80 to 120 dB under a large neighbour, in steps of 10 dB. The reserve is the "
          "depth down to which it is read within 1 dB; 0 if even the first is not.",
          4,
          {{"reserve_db", "Reserve", "dB", 0, Better::higher},
           {"error_at_120_db", "Error at 120 dB", "dB"},
           {"neighbour_dbfs", "Neighbour", "dBFS"}},
          filtered_spacing,
          reserve};
}

}  // namespace mbrx::bench
