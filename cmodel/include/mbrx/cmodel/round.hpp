#pragma once

#include <algorithm>
#include <cstdint>

namespace mbrx::cmodel {

/// Reference model of mbrx_round: divides by 2^shift, takes ties to the even neighbour, and
/// saturates.
struct Round {
  int shift;
  int out_bits;

  struct Result {
    std::int32_t value;
    bool saturated;
  };

  /// The rounding alone.
  [[nodiscard]] constexpr std::int64_t unlimited(std::int64_t value) const {
    const std::int64_t half = std::int64_t{1} << (shift - 1);
    const std::int64_t below = value >> shift;
    const std::int64_t remainder = value & (2 * half - 1);
    return below + (remainder + (below & 1) > half ? 1 : 0);
  }

  /// The saturation alone.
  [[nodiscard]] constexpr Result limited(std::int64_t value) const {
    const std::int64_t limit = std::int64_t{1} << (out_bits - 1);
    const std::int64_t inside = std::clamp(value, -limit, limit - 1);
    return {static_cast<std::int32_t>(inside), inside != value};
  }

  [[nodiscard]] constexpr Result operator()(std::int64_t value) const {
    return limited(unlimited(value));
  }
};

}  // namespace mbrx::cmodel
