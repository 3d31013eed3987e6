#include "time_grid.hpp"

#include <algorithm>

#include "mbrx/base/error.hpp"
#include "mbrx/physiology/statistics.hpp"

namespace mbrx::physiology {

TimeGrid::TimeGrid(std::span<const double> times_s, const std::string& file, std::size_t signals)
    : places{0} {
  if (times_s.size() < 2) throw InputError("{} has too few samples", file);
  const auto absent = std::find_if(times_s.begin(), times_s.end(),
                                   [](double time_s) { return std::isnan(time_s); });
  if (absent != times_s.end())
    throw InputError("{}: sample {} has no time", file, absent - times_s.begin() + 1);
  std::vector<double> steps_s;
  for (std::size_t n = 1; n < times_s.size(); ++n) {
    if (steps_s.emplace_back(times_s[n] - times_s[n - 1]) > 0) continue;
    throw InputError(
        "{}: the time {} follows {}; if the times are rounded, save more decimals, or leave them "
        "out and give the rate",
        file, times_s[n], times_s[n - 1]);
  }
  // Rounded times step by two neighbouring amounts, and only a gap by twice the usual.
  const double gap_s = 1.75 * median(steps_s);
  std::vector<double> plain_s = steps_s;
  std::erase_if(plain_s, [&](double step_s) { return step_s > gap_s; });
  const double usual_s = mean(plain_s);

  const double most_places = std::max(std::min(4e6, 32e6 / static_cast<double>(signals)),
                                      20 * static_cast<double>(times_s.size()));
  for (const double step_s : steps_s) {
    const double steps = step_s > gap_s ? std::round(step_s / usual_s) : 1;
    if (!(static_cast<double>(places.back()) + steps < most_places)) {
      throw InputError(
          "{}: the gap before the time {} is too long to fill, since the limit is {:.0f} samples "
          "with all gaps; split the file there",
          file, times_s[places.size()], most_places);
    }
    places.push_back(places.back() + static_cast<std::size_t>(steps));
  }
  rate_hz = static_cast<double>(places.back()) / (times_s.back() - times_s.front());
  for (std::size_t n = 0; n < places.size(); ++n) {
    const double error_s = times_s[n] - times_s[0] - static_cast<double>(places[n]) / rate_hz;
    if (std::abs(error_s) < std::max(0.01, 1.5 / rate_hz)) continue;
    throw InputError("{}: the times are uneven: {} is {:.3g} s from where {:.6g} S/s would put it",
                     file, times_s[n], error_s, rate_hz);
  }
}

}  // namespace mbrx::physiology
