// The number formats at the receiver's edges.
#pragma once

#include <cmath>
#include <cstdint>

#include "mbrx/spec/protocol.hpp"

namespace mbrx::spec {

inline constexpr int adc_min = -2048;
inline constexpr int adc_max = 2047;
inline constexpr double adc_full_scale = 2048;

inline constexpr double words_per_code = 2048;      ///< 24-bit envelope steps in one ADC code
inline constexpr double narrow_words_per_code = 8;  ///< the same for 16 bits

/// The amplitude word whose carrier would peak at the DAC's full scale.
inline constexpr double amplitude_full_scale = 131072.0 * 131072 / 131071;
/// The largest amplitude word that the DAC follows without clipping.
inline constexpr std::uint32_t max_amplitude = 8191 * 16;

inline constexpr int phase_bits = 48;
inline constexpr std::uint64_t phase_mask = (std::uint64_t{1} << phase_bits) - 1;
inline constexpr std::size_t frame_rate_hz = clock_hz / frame_samples;

[[nodiscard]] inline std::uint64_t tuning_word(double frequency_hz) {
  return static_cast<std::uint64_t>(std::llround(std::ldexp(frequency_hz / clock_hz, phase_bits)));
}

[[nodiscard]] inline double frequency_hz(std::uint64_t tuning_word) {
  return std::ldexp(static_cast<double>(tuning_word) * clock_hz, -phase_bits);
}

}  // namespace mbrx::spec
