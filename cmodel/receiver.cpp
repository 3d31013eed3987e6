#include "mbrx/cmodel/receiver.hpp"

#include <stdexcept>
#include <string>

#include "mbrx/cmodel/mixer.hpp"

namespace mbrx::cmodel {

std::size_t checked_channels(std::size_t channels) {
  if (channels < 1 || channels > spec::max_channels) {
    throw std::invalid_argument("a receiver has 1 to 24 channels, not " + std::to_string(channels));
  }
  return channels;
}

void check_sources(const Settings& settings) {
  for (const std::uint8_t source : settings.source) {
    if (source >= spec::generators) {
      throw std::invalid_argument("a source is 0, 1 or 2, not " + std::to_string(source));
    }
  }
}

Decimator::Outputs Decimator::step(Iq mixed) {
  Outputs outputs;

  const auto cic_i = i_.cic.step(mixed.i);
  const auto cic_q = q_.cic.step(mixed.q);
  if (!cic_i || !cic_q) return outputs;
  outputs.cic = Iq{*cic_i, *cic_q};

  const auto first_i = i_.first.step(*cic_i);
  const auto first_q = q_.first.step(*cic_q);
  if (!first_i || !first_q) return outputs;
  outputs.fir1 = Iq{first_i->value, first_q->value};

  const auto second_i = i_.second.step(first_i->value);
  const auto second_q = q_.second.step(first_q->value);
  if (!second_i || !second_q) return outputs;
  outputs.fir2 =
      Envelope{second_i->value, second_q->value, second_i->saturated || second_q->saturated};
  return outputs;
}

Receiver::Receiver(std::size_t channels, std::uint64_t first_sample)
    : time_(first_sample), decimators_(checked_channels(channels)) {
  trace_.mixed.resize(channels);
  trace_.decimated.resize(channels);
}

void Receiver::tune(const Settings& settings) {
  check_sources(settings);
  settings_ = settings;
  for (std::size_t g = 0; g < spec::generators; ++g) {
    oscillators_[g] = Nco(settings.tuning[g], (settings.tuning[g] * time_) & spec::phase_mask);
  }
}

const Receiver::Trace& Receiver::step(std::span<const std::int16_t> codes) {
  ++time_;
  for (std::size_t g = 0; g < spec::generators; ++g) trace_.oscillators[g] = oscillators_[g].step();
  for (std::size_t channel = 0; channel < decimators_.size(); ++channel) {
    trace_.mixed[channel] = Mixer{settings_.source[channel]}(codes[channel], trace_.oscillators);
    trace_.decimated[channel] = decimators_[channel].step(trace_.mixed[channel]);
  }
  return trace_;
}

void Receiver::process(std::span<const std::int16_t> codes, std::vector<Envelope>& envelopes) {
  const std::size_t channels = decimators_.size();
  if (codes.size() % channels != 0) throw std::invalid_argument("the codes end within a sample");
  for (; !codes.empty(); codes = codes.subspan(channels)) {
    for (const Decimator::Outputs& outputs : step(codes.first(channels)).decimated) {
      if (outputs.fir2) envelopes.push_back(*outputs.fir2);
    }
  }
}

}  // namespace mbrx::cmodel
