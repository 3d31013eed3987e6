#pragma once

#include <algorithm>
#include <cstdint>

namespace mbrx::cmodel {

/// Twin of mbrx_round: divides by 2^shift, takes ties to the even neighbour, and saturates.
struct Round {
  int shift;
  int out_bits;

  struct Result {
    std::int32_t value;
    bool saturated;
  };

  /// Without the saturation.
  [[nodiscard]] constexpr std::int64_t unlimited(std::int64_t value) const {
    const std::int64_t half = std::int64_t{1} << (shift - 1);
    const std::int64_t below = value >> shift;
    const std::int64_t remainder = value & (2 * half - 1);
    return below + (remainder + (below & 1) > half ? 1 : 0);
  }

  [[nodiscard]] constexpr Result operator()(std::int64_t value) const {
    const std::int64_t nearest = unlimited(value);
    const std::int64_t limit = std::int64_t{1} << (out_bits - 1);
    const std::int64_t limited = std::clamp(nearest, -limit, limit - 1);
    return {static_cast<std::int32_t>(limited), limited != nearest};
  }
};

}  // namespace mbrx::cmodel
