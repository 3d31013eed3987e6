// The inner loops of FrontEnd. Lengths are multiples of 16, and signals are in ADC codes.
#pragma once

#include <complex>
#include <cstdint>
#include <span>

namespace mbrx::sim::kernels {

/// Adds Re(amplitude · (cos + j sin)), the amplitude moving in a straight line from `first` at the
/// first sample to `next` just after the last.
void add_carrier(std::span<float> signal, const float* cos, const float* sin,
                 std::complex<float> first, std::complex<float> next);

/// Adds white Gaussian noise, rounds, and clips to 12 bits. Each `key` gives other noise.
void digitise(std::span<const float> signal, float noise_rms, std::uint64_t key,
              std::span<std::int16_t> codes);

/// A well-mixed function of its argument (the finaliser of SplitMix64).
[[nodiscard]] constexpr std::uint64_t scrambled(std::uint64_t x) {
  x += 0x9E3779B97F4A7C15;
  x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
  x = (x ^ x >> 27) * 0x94D049BB133111EB;
  return x ^ x >> 31;
}

}  // namespace mbrx::sim::kernels
