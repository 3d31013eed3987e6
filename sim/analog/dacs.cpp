#include "mbrx/sim/dacs.hpp"

#include <algorithm>
#include <utility>

#include "mbrx/cmodel/vector_mixer.hpp"
#include "reconstruction.hpp"

namespace mbrx::sim {

void Dacs::step(const Dacs& before, const cmodel::FrameDrive& drive) {
  constexpr std::size_t samples = spec::frame_samples;
  const cmodel::Settings& settings = drive.settings;
  cmodel::PerGenerator<std::span<const std::int32_t>> oscillators;
  cmodel::PerGenerator<std::span<float>> new_errors;
  for (std::size_t g = 0; g < spec::generators; ++g) {
    Output& output = outputs_[g];
    const Output& earlier = before.outputs_[g];
    const std::size_t history = Reconstruction::memory(settings.tuning[g]);
    std::vector<float> errors(history + samples + Reconstruction::spare_samples);
    if (drive.frame != 0 && !earlier.errors.empty()) {
      const std::size_t end = earlier.history + samples;
      const std::size_t kept = std::min(history, end);
      std::copy_n(&earlier.errors[end - kept], kept, &errors[history - kept]);
    }
    output.errors = std::move(errors);
    output.history = history;
    output.amplitude = settings.amplitude[g];
    output.oscillator.resize(2 * (samples + Reconstruction::spare_samples));
    oscillators[g] = output.oscillator;
    new_errors[g] = std::span(output.errors).subspan(history);
    if (output.amplitude == 0) continue;
    const auto oscillator = cmodel::oscillator_frame(settings.tuning[g], drive.phase[g]);
    std::copy(oscillator.begin(), oscillator.end(), output.oscillator.begin());
  }
  drives_ = drive.frame == 0 ? cmodel::Drives{} : before.drives_;
  drives_.errors(settings, oscillators, new_errors);
}

bool Dacs::replace_word(std::size_t generator, std::size_t sample, int word) {
  Output& output = outputs_.at(generator);
  const float error = cmodel::word_error(word, output.oscillator[2 * sample], output.amplitude);
  return std::exchange(output.errors[output.history + sample], error) != error;
}

}  // namespace mbrx::sim
