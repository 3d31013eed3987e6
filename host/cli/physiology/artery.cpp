#include "mbrx/physiology/artery.hpp"

#include <fmt/format.h>

#include "../console.hpp"
#include "../physiology_commands.hpp"
#include "json.hpp"
#include "mbrx/base/table.hpp"
#include "mbrx/base/units.hpp"
#include "mbrx/physiology/report.hpp"
#include "outputs.hpp"

namespace mbrx::cli {
namespace {

/// Columns of the table if there is one, and otherwise the numbers themselves.
std::vector<std::vector<double>> columns_or_numbers(const std::string& input,
                                                    const std::vector<std::string>& texts) {
  if (!input.empty()) {
    const Table table = Table::with_any_of(input, texts);
    warn_of_each(table.warnings());
    return table.columns(texts, Table::Missing::rows_too);
  }
  std::vector<std::vector<double>> numbers;
  for (const std::string& text : texts) {
    const std::optional<double> number = parse_number(text);
    if (!number)
      throw InputError("'{}' is no number, and there is no table for it to be a column of", text);
    numbers.push_back({*number});
  }
  return numbers;
}

std::vector<double> artery_ohms(const DiameterOptions& options) {
  if (!options.z.empty()) return columns_or_numbers(options.input, {options.z})[0];
  if (options.signal.empty())
    throw InputError("give --z, or --signal with --shunt and --shunt-ohm");
  const auto volts = columns_or_numbers(options.input, {options.signal, options.shunt});
  std::vector<double> ohms;
  for (std::size_t row = 0; row < volts[0].size(); ++row) {
    ohms.push_back(
        physiology::impedance_from_shunt(options.shunt_ohm, volts[0][row], volts[1][row]));
  }
  return ohms;
}

}  // namespace

int artery_diameter(const DiameterOptions& options) {
  Outputs outputs({options.output}, {options.input}, options.force, options.json);
  const physiology::Artery walled{options.length_mm / 1e3, options.wall_mm / 1e3,
                                  options.blood_ohm_m, options.wall_ohm_m};
  const physiology::Artery bare{walled.length_m, 0, walled.blood_ohm_m};
  physiology::BeatTable::Column ohms{"z_ohm", artery_ohms(options)};
  physiology::BeatTable::Column with_wall{"diameter_mm"};
  physiology::BeatTable::Column without_wall{"diameter_without_wall_mm"};
  for (const double ohm : ohms.values) {
    with_wall.values.push_back(1e3 * walled.diameter_m(ohm));
    without_wall.values.push_back(1e3 * bare.diameter_m(ohm));
  }
  const physiology::Spread diameter = physiology::spread(with_wall.values);
  if (diameter.count == 0) {
    throw InputError(
        "no diameter gives {} Ω: it must be over 0, and under the {:.5g} Ω of the wall alone",
        physiology::rounded(physiology::median(ohms.values)), walled.impedance_ohm(0));
  }
  if (outputs.wanted(options.output))
    outputs.write(options.output, physiology::columns_csv({ohms, with_wall, without_wall}));
  outputs.publish();

  if (diameter.count < ohms.values.size()) {
    warn(fmt::format("{} of {} rows give no diameter", ohms.values.size() - diameter.count,
                     ohms.values.size()));
  }
  if (options.json) {
    Json json{{"rows", ohms.values.size()}};
    for (const auto* column : {&ohms, &with_wall, &without_wall})
      json[column->heading] = physiology::median(column->values);
    print_json(json);
  } else if (!outputs.fill_standard_output()) {
    fmt::print(
        "{}{:.5g} Ω: an inner diameter of {:.4g} mm, or {:.4g} mm if the wall did not conduct\n",
        ohms.values.size() > 1 ? "The median is " : "", physiology::median(ohms.values),
        diameter.median, physiology::median(without_wall.values));
  }
  return 0;
}

int artery_pressure(const PressureFitOptions& options) {
  const auto columns = columns_or_numbers(options.input, {options.signal, options.reference});
  const auto [slope, intercept, fitted, tested] =
      physiology::calibrate_pressure(columns[0], columns[1], options.fit_share);
  if (options.json) {
    print_json({{"mmhg_per_unit", slope},
                {"intercept_mmhg", intercept},
                {"fitted", fitted},
                {"tested", tested.count},
                {"mean_error_mmhg", tested.mean_error_mmhg},
                {"sd_mmhg", tested.deviation_mmhg},
                {"r", tested.r},
                {"percent_within_5_10_15_mmhg", tested.percent_within},
                {"bhs_grade", std::string(1, tested.grade)}});
    return 0;
  }
  fmt::print("mmHg = {:.7g} {:+.7g} × {}, from the first {} pairs\n", intercept, slope,
             options.signal, fitted);
  fmt::print("On the other {}: error {:.2f} ± {:.2f} mmHg, r = {:.3f}\n", tested.count,
             tested.mean_error_mmhg, tested.deviation_mmhg, tested.r);
  fmt::print("{:.1f} % within 5, 10 and 15 mmHg: BHS grade {}\n",
             fmt::join(tested.percent_within, ", "), tested.grade);
  return 0;
}

}  // namespace mbrx::cli
