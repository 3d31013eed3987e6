#include "mbrx/cmodel/cic.hpp"

#include <utility>

namespace mbrx::cmodel {

std::optional<std::int32_t> Cic::step(std::int64_t sample) {
  auto value = static_cast<__uint128_t>(sample);
  for (__uint128_t& integrator : integrators_) value = integrator += value;

  if (--until_result_ != 0) return std::nullopt;
  until_result_ = ratio_;
  for (__uint128_t& previous : combs_) value -= std::exchange(previous, value);
  return round_.limited(round_.unlimited<__int128_t>(static_cast<__int128_t>(value))).value;
}

}  // namespace mbrx::cmodel
