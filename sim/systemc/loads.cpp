#include "loads.hpp"

#include <algorithm>

namespace mbrx::sim {

AdcCodes Loads::sample(Fpga& fpga, const DacCodes& latched) {
  on_the_way_.push_front(next_intended(fpga));
  fpga.set_marker(on_the_way_[marker_clocks].marker);
  Intended now = on_the_way_[adc_clocks];
  on_the_way_.pop_back();

  deviations_.pop_back();
  DacCodes& deviation = deviations_.emplace_front();
  for (std::size_t g = 0; g < spec::generators; ++g) deviation[g] = latched[g] - now.dacs[g];
  clocks_without_deviation_ = deviation == DacCodes{} ? clocks_without_deviation_ + 1 : 0;
  if (clocks_without_deviation_ < remembered_clocks) add_deviation(now.adcs);
  return now.adcs;
}

Loads::Intended Loads::next_intended(const Fpga& fpga) {
  if (!fpga.running()) {
    frames_ = 0;
    return {};
  }
  if (const auto drive = fpga.frame_beginning()) {
    drive_ = *drive;
    drive_.frame = frames_++;
    input_ = front_end_(drive_);
    sample_ = 0;
    for (std::size_t g = 0; g < spec::generators; ++g) {
      oscillators_[g] = {drive_.settings.tuning[g], drive_.phase[g]};
    }
  }
  if (frames_ == 0) return {};  // the random state before the first clock

  Intended intended{.marker = !input_.marker.empty() && input_.marker[sample_] != 0};
  for (std::size_t g = 0; g < spec::generators; ++g) {
    intended.dacs[g] = cmodel::Drive{drive_.settings.amplitude[g]}(oscillators_[g].step().i);
  }
  for (std::size_t channel = 0; channel < board_channels; ++channel) {
    intended.adcs[channel] = input_.adc.at(channel, sample_);
  }
  sample_ = (sample_ + 1) % spec::frame_samples;
  return intended;
}

void Loads::add_deviation(AdcCodes& codes) const {
  std::array<double, board_channels> extra{};
  for (std::size_t g = 0; g < spec::generators; ++g) {
    const std::uint64_t tuning = std::max<std::uint64_t>(drive_.settings.tuning[g], 1);
    const std::size_t quarter_period = std::min<std::uint64_t>(
        (spec::phase_mask / 4 + tuning / 2) / tuning, remembered_clocks - 1);
    for (std::size_t channel = 0; channel < board_channels; ++channel) {
      const std::complex<double> gain = front_end_.codes_per_dac_code(channel, g);
      extra[channel] +=
          gain.real() * deviations_[0][g] - gain.imag() * deviations_[quarter_period][g];
    }
  }
  for (std::size_t channel = 0; channel < board_channels; ++channel) {
    const long code = codes[channel] + std::lround(extra[channel]);
    codes[channel] =
        static_cast<std::int16_t>(std::clamp<long>(code, spec::adc_min, spec::adc_max));
  }
}

}  // namespace mbrx::sim
