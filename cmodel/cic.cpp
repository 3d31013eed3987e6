#include "mbrx/cmodel/cic.hpp"

#include <utility>

namespace mbrx::cmodel {

Cic::Sum Cic::carried(std::uint64_t upper, std::int64_t lower) const {
  const std::int64_t mask = (std::int64_t{1} << round_.shift) - 1;
  return {upper + static_cast<std::uint64_t>(lower >> round_.shift), lower & mask};
}

std::optional<std::int32_t> Cic::step(std::int64_t sample) {
  Sum value = carried(0, sample);
  for (Sum& integrator : integrators_) {
    value = integrator = carried(integrator.upper + value.upper, integrator.lower + value.lower);
  }

  if (--until_result_ != 0) return std::nullopt;
  until_result_ = ratio_;
  for (Sum& comb : combs_) {
    const Sum previous = std::exchange(comb, value);
    value = carried(value.upper - previous.upper, value.lower - previous.lower);
  }

  // Of the upper word, only the lowest bit has a say in the rounding: it breaks ties.
  const auto upper = static_cast<std::int64_t>(value.upper);
  const std::int64_t odd = upper & 1;
  return round_.limited(upper - odd + round_.unlimited((odd << round_.shift) + value.lower)).value;
}

}  // namespace mbrx::cmodel
