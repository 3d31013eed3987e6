#include "mbrx/cmodel/cic.hpp"

#include <utility>

namespace mbrx::cmodel {

std::optional<std::int32_t> Cic::step(std::int32_t sample) {
  auto value = static_cast<std::uint64_t>(std::int64_t{sample});
  for (std::uint64_t& integrator : integrators_) value = integrator += value;

  if (--until_result_ != 0) return std::nullopt;
  until_result_ = decimation;
  for (std::uint64_t& previous : combs_) value -= std::exchange(previous, value);
  return round(static_cast<std::int64_t>(value)).value;
}

}  // namespace mbrx::cmodel
