#pragma once

#include <algorithm>

#include "mbrx/cmodel/types.hpp"

namespace mbrx::cmodel {

/// Reference model of mbrx_mixer: an ADC code times the chosen oscillator, with nothing dropped.
struct Mixer {
  std::size_t source;

  [[nodiscard]] constexpr Product product(std::int64_t code,
                                          std::span<const Iq> oscillators) const {
    const Iq& oscillator = oscillators[std::min(source, oscillators.size() - 1)];
    return {code * oscillator.i, code * oscillator.q};
  }

  /// The same for the instrument, whose products fit 32 bits.
  [[nodiscard]] constexpr Iq operator()(std::int32_t code,
                                        const PerGenerator<Iq>& oscillators) const {
    const auto [i, q] = product(code, oscillators);
    return {static_cast<std::int32_t>(i), static_cast<std::int32_t>(q)};
  }
};

}  // namespace mbrx::cmodel
