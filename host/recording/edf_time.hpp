// Times in EDF+ are kept as whole ticks of 100 ns, so that their sums and differences are exact.
#pragma once

#include <cmath>

namespace mbrx {

inline constexpr double edf_ticks_a_second = 1e7;

[[nodiscard]] inline double to_edf_ticks(double seconds) {
  return std::round(seconds * edf_ticks_a_second);
}

}  // namespace mbrx
