#include "mbrx/cmodel/shaper.hpp"

namespace mbrx::cmodel {
namespace {

constexpr std::int32_t one_code = 1 << Drive::round.shift;

bool shapes(const Settings& settings, std::size_t generator) {
  const std::uint32_t amplitude = settings.amplitude[generator];
  return !spec::mode::plain_dac.is_set(settings.mode) && amplitude != 0 &&
         amplitude <= spec::max_amplitude;
}

}  // namespace

float word_error(std::int32_t word, std::int32_t carrier, std::uint32_t amplitude) {
  return static_cast<float>(std::int64_t{word} * one_code - std::int64_t{carrier} * amplitude) /
         one_code;
}

bool Shaper::errors(std::span<const std::int32_t> oscillator, std::uint32_t amplitude,
                    std::span<const std::uint8_t> dither, std::span<float> errors) {
  if (excess_ != 0 || amplitude > spec::max_amplitude - 4 * 16) return false;

  constexpr std::size_t samples = spec::frame_samples;
  std::array<std::int32_t, samples + 2> residues;
  residues[0] = static_cast<std::int32_t>(residue_before_);
  residues[1] = static_cast<std::int32_t>(residue_);
  auto sum = static_cast<std::uint32_t>(residue_ - residue_before_);
  auto double_sum = static_cast<std::uint32_t>(residue_);
  for (std::size_t n = 0; n < samples; ++n) {
    sum += static_cast<std::uint32_t>(oscillator[2 * n]) * amplitude;
    double_sum += sum;
    const std::int32_t offset = dither[n] * (one_code / 256);
    residues[n + 2] = static_cast<std::int32_t>((double_sum + offset) % one_code) - offset;
  }
  for (std::size_t n = 0; n < samples; ++n) {
    errors[n] = static_cast<float>(2 * residues[n + 1] - residues[n] - residues[n + 2]) / one_code;
  }
  residue_before_ = residues[samples];
  residue_ = residues[samples + 1];
  return true;
}

std::int32_t Drives::word(const Settings& settings, std::size_t generator, std::int32_t carrier,
                          std::uint8_t dither) {
  const std::uint32_t amplitude = settings.amplitude[generator];
  if (shapes(settings, generator))
    return shapers_[generator].step(std::int64_t{carrier} * amplitude, dither);
  shapers_[generator] = {};
  return Drive{amplitude}(carrier);
}

PerGenerator<std::int32_t> Drives::step(const Settings& settings,
                                        const PerGenerator<std::int32_t>& carriers) {
  const std::uint8_t dither = dither_.step();
  PerGenerator<std::int32_t> words{};
  for (std::size_t g = 0; g < spec::generators; ++g)
    words[g] = word(settings, g, carriers[g], dither);
  return words;
}

void Drives::errors(const Settings& settings,
                    const PerGenerator<std::span<const std::int32_t>>& oscillators,
                    const PerGenerator<std::span<float>>& errors) {
  std::array<std::uint8_t, spec::frame_samples> dither;
  std::generate(dither.begin(), dither.end(), [this] { return dither_.step(); });

  for (std::size_t g = 0; g < spec::generators; ++g) {
    const std::uint32_t amplitude = settings.amplitude[g];
    if (amplitude == 0) {
      shapers_[g] = {};
      std::fill_n(errors[g].begin(), dither.size(), 0);
    } else if (!shapes(settings, g) ||
               !shapers_[g].errors(oscillators[g], amplitude, dither, errors[g])) {
      for (std::size_t n = 0; n < dither.size(); ++n) {
        const std::int32_t carrier = oscillators[g][2 * n];
        errors[g][n] = word_error(word(settings, g, carrier, dither[n]), carrier, amplitude);
      }
    }
  }
}

}  // namespace mbrx::cmodel
