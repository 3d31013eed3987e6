#include "mbrx/sim/front_end.hpp"

#include <algorithm>
#include <numbers>

#include "kernels.hpp"
#include "mbrx/base/error.hpp"

namespace mbrx::sim {
namespace {

using spec::frame_samples;

std::complex<double> phasor(std::uint64_t phase) {
  const double turns = std::ldexp(static_cast<double>(phase & spec::phase_mask), -spec::phase_bits);
  return std::polar(1.0, 2 * std::numbers::pi * turns);
}

/// The noise to add before quantising, so that both together give this ratio.
double noise_rms_codes(double snr_db) {
  const double total = spec::adc_full_scale * spec::adc_full_scale / 2 / std::pow(10, snr_db / 10);
  return std::sqrt(std::max(0.0, total - 1.0 / 12));
}

void check_fits(const Scenario& scenario, std::size_t channels) {
  std::size_t highest = scenario.channels.empty() ? 0 : scenario.channels.rbegin()->first;
  for (const Leak& leak : scenario.leaks) highest = std::max({highest, leak.from, leak.to});
  if (highest > channels) {
    throw InputError("the scenario uses channel {}, but the board has {}", highest, channels);
  }
}

}  // namespace

void FrontEnd::Carrier::tune(std::uint64_t word) {
  if (tuning == word) return;
  tuning = word;
  cos.resize(frame_samples);
  sin.resize(frame_samples);
  for (std::size_t n = 0; n < frame_samples; ++n) {
    const std::complex<float> value(phasor(word * n));
    cos[n] = value.real();
    sin[n] = value.imag();
  }
}

FrontEnd::FrontEnd(Scenario scenario, const cmodel::Parameters& board)
    : scenario_(std::move(scenario)),
      codes_per_ohm_(board.drive_full_scale_ua / spec::amplitude_full_scale /
                     board.sense_full_scale_uv * spec::adc_full_scale),
      noise_rms_(static_cast<float>(noise_rms_codes(scenario_.adc_snr_db))),
      voltages_(board.channels),
      signal_(frame_samples),
      codes_(board.channels * frame_samples) {
  check_fits(scenario_, board.channels);
}

cmodel::FrameInput FrontEnd::operator()(const cmodel::FrameDrive& drive) {
  using kernels::scrambled;
  if (drive.frame == 0) ++runs_;
  const std::uint64_t key = scrambled(scrambled(scrambled(scenario_.seed) + runs_) + drive.frame);

  find_voltages(drive);
  for (std::size_t c = 0; c < voltages_.size(); ++c) {
    sum_carriers(c);
    kernels::digitise(signal_, noise_rms_, scrambled(key + c),
                      std::span(codes_).subspan(c * frame_samples, frame_samples));
  }
  return {{codes_, cmodel::AdcFrame::Layout::planar}, marker_levels(drive.frame)};
}

std::complex<double> FrontEnd::codes_per_dac_code(std::size_t channel_index,
                                                  std::size_t generator) const {
  const auto share = [generator](const Voltage& voltage) {
    return voltage.generator == generator ? voltage.impedance_ohm : 0;
  };
  std::complex<double> impedance_ohm = share(voltages_[channel_index]);
  for (const Leak& leak : scenario_.leaks) {
    if (leak.to == channel_index + 1) impedance_ohm += leak.gain * share(voltages_[leak.from - 1]);
  }
  constexpr double dac_full_scale = 8192;
  return impedance_ohm * codes_per_ohm_ * spec::amplitude_full_scale / dac_full_scale;
}

void FrontEnd::find_voltages(const cmodel::FrameDrive& drive) {
  cmodel::PerGenerator<std::complex<double>> codes_per_ohm;
  for (std::size_t g = 0; g < spec::generators; ++g) {
    carriers_[g].tune(drive.settings.tuning[g]);
    codes_per_ohm[g] = codes_per_ohm_ * drive.settings.amplitude[g] * phasor(drive.phase[g]);
  }
  for (const auto& [number, channel] : scenario_.channels) {
    Voltage& voltage = voltages_[number - 1];
    voltage.generator =
        channel.generator ? *channel.generator - 1 : drive.settings.source[number - 1];
    for (std::size_t knot = 0; knot <= segments; ++knot) {
      const double time_s =
          static_cast<double>(drive.frame * segments + knot) / (segments * spec::frame_rate_hz);
      const std::complex<double> impedance_ohm = channel.load.impedance_ohm(time_s);
      voltage.amplitude[knot] = codes_per_ohm[voltage.generator] * impedance_ohm;
      if (knot == 0) voltage.impedance_ohm = impedance_ohm;
    }
  }
}

void FrontEnd::sum_carriers(std::size_t channel_index) {
  cmodel::PerGenerator<Knots> amplitudes{};
  const auto add = [&](const Voltage& voltage, std::complex<double> gain) {
    for (std::size_t knot = 0; knot <= segments; ++knot) {
      amplitudes[voltage.generator][knot] += gain * voltage.amplitude[knot];
    }
  };
  add(voltages_[channel_index], 1);
  for (const Leak& leak : scenario_.leaks) {
    if (leak.to == channel_index + 1) add(voltages_[leak.from - 1], leak.gain);
  }

  constexpr std::size_t length = frame_samples / segments;
  std::fill(signal_.begin(), signal_.end(), 0.F);
  for (std::size_t g = 0; g < spec::generators; ++g) {
    if (amplitudes[g] == Knots{}) continue;
    for (std::size_t knot = 0; knot < segments; ++knot) {
      const std::size_t first = knot * length;
      kernels::add_carrier(std::span(signal_).subspan(first, length), &carriers_[g].cos[first],
                           &carriers_[g].sin[first], std::complex<float>(amplitudes[g][knot]),
                           std::complex<float>(amplitudes[g][knot + 1]));
    }
  }
}

std::span<const std::uint8_t> FrontEnd::marker_levels(std::uint64_t frame) {
  const auto sample_at = [frame](double time_s) {
    const auto first = static_cast<long long>(frame) * std::int64_t{frame_samples};
    return std::clamp<long long>(std::llround(time_s * spec::clock_hz) - first, 0, frame_samples);
  };
  marker_.clear();
  for (const Marker& marker : scenario_.markers) {
    const auto from = sample_at(marker.time_s);
    const auto to = sample_at(marker.time_s + marker.length_s);
    if (from == to) continue;
    marker_.resize(frame_samples);
    std::fill(marker_.begin() + from, marker_.begin() + to, 1);
  }
  return marker_;
}

}  // namespace mbrx::sim
