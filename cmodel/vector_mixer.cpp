#include "mbrx/cmodel/vector_mixer.hpp"

#include "kernels/kernels.hpp"

namespace mbrx::cmodel {

struct VectorMixer::Oscillators : PerGenerator<kernels::Oscillator> {};

VectorMixer::VectorMixer() : oscillators_(std::make_unique<Oscillators>()) {}
VectorMixer::VectorMixer(VectorMixer&& other) noexcept = default;
VectorMixer& VectorMixer::operator=(VectorMixer&& other) noexcept = default;
VectorMixer::~VectorMixer() = default;

void VectorMixer::mix(const FrameDrive& drive, const AdcFrame& adc, MixedFrame& result) {
  for (std::size_t g = 0; g < spec::generators; ++g) {
    auto& [carrier, users, channels] = (*oscillators_)[g];
    users = 0;
    for (std::size_t channel = 0; channel < adc.channels(); ++channel) {
      if (drive.settings.source[channel] == g) channels[users++] = channel;
    }
    if (users != 0) kernels::oscillate(drive.phase[g], drive.settings.tuning[g], carrier);
  }
  for (std::size_t period = 0; period < result.periods.size(); ++period) {
    kernels::mix_period(adc, period * Cic::decimation, *oscillators_, result.periods[period]);
  }
}

std::span<const std::int32_t> oscillator_frame(std::uint64_t tuning, std::uint64_t phase) {
  thread_local const auto carrier = std::make_unique<kernels::Carrier>();
  kernels::oscillate(phase, tuning, *carrier);
  return {carrier->data(), 2 * spec::frame_samples};
}

}  // namespace mbrx::cmodel
