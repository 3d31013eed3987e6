#include "mbrx/cmodel/receiver.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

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

void Receiver::tune(const Settings& settings) {
  check_sources(settings);
  for (std::size_t g = 0; g < spec::generators; ++g) {
    ddc_.tune(g, settings.tuning[g]);
    ddc_.load(g, (settings.tuning[g] * time_) & spec::phase_mask);
  }
  for (std::size_t c = 0; c < trace_.mixed.size(); ++c) ddc_.set_source(c, settings.source[c]);
}

Receiver::Receiver(std::size_t channels, std::uint64_t first_sample)
    : time_(first_sample), ddc_({checked_channels(channels), spec::generators}) {
  trace_.mixed.resize(channels);
}

const Receiver::Trace& Receiver::step(std::span<const std::int16_t> codes) {
  ++time_;
  const Ddc::Trace& wide = ddc_.step(codes);
  std::ranges::copy(wide.oscillators, trace_.oscillators.begin());
  std::ranges::transform(wide.mixed, trace_.mixed.begin(), [](Product product) {
    return Iq{static_cast<std::int32_t>(product.i), static_cast<std::int32_t>(product.q)};
  });
  trace_.decimated = wide.decimated;
  return trace_;
}

void Receiver::process(std::span<const std::int16_t> codes, std::vector<Envelope>& envelopes) {
  const std::size_t channels = trace_.mixed.size();
  if (codes.size() % channels != 0) throw std::invalid_argument("the codes end within a sample");
  for (; !codes.empty(); codes = codes.subspan(channels), ++time_) {
    for (const Decimator::Outputs& outputs : ddc_.step(codes.first(channels)).decimated) {
      if (outputs.fir2) envelopes.push_back(*outputs.fir2);
    }
  }
}

}  // namespace mbrx::cmodel
