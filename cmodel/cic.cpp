#include "mbrx/cmodel/cic.hpp"

#include <utility>

#include "mbrx/cmodel/round.hpp"

namespace mbrx::cmodel {

std::int32_t Cic::Combs::step(std::uint64_t last_integrator) {
  std::uint64_t value = last_integrator;
  for (std::uint64_t& previous : previous_) value -= std::exchange(previous, value);
  return Round{30, 32}(static_cast<std::int64_t>(value)).value;
}

std::optional<std::int32_t> Cic::step(std::int32_t sample) {
  auto value = static_cast<std::uint64_t>(std::int64_t{sample});
  for (std::uint64_t& integrator : integrators_) value = integrator += value;

  if (--until_result_ != 0) return std::nullopt;
  until_result_ = decimation;
  return combs_.step(value);
}

}  // namespace mbrx::cmodel
