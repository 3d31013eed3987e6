// The inner loops of FrontEnd. Signals are in ADC codes.
#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <span>

#include "mbrx/sim/network.hpp"

namespace mbrx::sim::kernels {

/// Samples are made 32 at a time, evens and odds apart, so that packing them needs no shuffle. The
/// last step of a segment is half spare.
inline constexpr std::size_t step_pairs = 16;
inline constexpr std::size_t step_samples = 2 * step_pairs;
inline constexpr std::size_t segment_samples = spec::frame_samples / segments;
inline constexpr std::size_t segment_steps = (segment_samples + step_pairs) / step_samples;
inline constexpr std::size_t frame_steps = segments * segment_steps;
inline constexpr std::size_t spare_codes = step_pairs;

/// A carrier over one frame.
struct alignas(64) Wave {
  struct Step {
    std::array<std::array<float, step_pairs>, 2> cos, sin;  ///< evens, odds
  };
  std::array<Step, frame_steps> steps;
  float peak;  ///< of |cos + j sin|
};

/// Re(amplitude · wave), the amplitude moving in straight lines from knot to knot.
struct Tone {
  const Wave* wave;
  std::array<std::complex<float>, segments + 1> amplitude;
};

/// All that makes one channel's codes for one frame.
struct Recipe {
  std::span<const Tone> tones;
  std::span<const float, frame_steps> baseline;  ///< added to the tones
  float second_order = 0;                        ///< of x + a₂x² + a₃x³
  float third_order = 0;
  float noise_rms = 0;
  std::uint64_t key = 0;  ///< each gives other noise
};

/// Sums, distorts, adds white Gaussian noise, rounds, and clips to 12 bits. Writes a frame of
/// codes, and `spare_codes` of rubbish after them.
void digitise(const Recipe& recipe, std::int16_t* codes);

/// The codes that a DAC makes of an oscillator_frame(), and the same a quarter turn later.
void quantise(std::span<const std::int32_t> oscillator, std::uint32_t amplitude, Wave& wave);

/// Values `first` onwards of the endless white Gaussian sequence that `key` names. The length is a
/// multiple of 16.
void gaussians(std::uint64_t key, std::uint64_t first, float rms, std::span<float> values);

/// A well-mixed function of its argument (the finaliser of SplitMix64).
[[nodiscard]] constexpr std::uint64_t scrambled(std::uint64_t x) {
  x += 0x9E3779B97F4A7C15;
  x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
  x = (x ^ x >> 27) * 0x94D049BB133111EB;
  return x ^ x >> 31;
}

}  // namespace mbrx::sim::kernels
