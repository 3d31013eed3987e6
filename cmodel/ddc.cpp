#include "mbrx/cmodel/ddc.hpp"

#include <stdexcept>
#include <string>

#include "mbrx/cmodel/mixer.hpp"

namespace mbrx::cmodel {
namespace {

template <class Value>
void require(const std::string& what, Value value, Value least, Value most) {
  if (value >= least && value <= most) return;
  throw std::invalid_argument(what + " must be " + std::to_string(least) + " to " +
                              std::to_string(most) + ", not " + std::to_string(value));
}

const Ddc::Parameters& checked(const Ddc::Parameters& parameters) {
  const auto& [channels, oscillators, format] = parameters;
  require<std::size_t>("the number of channels", channels, 1, 32);
  require<std::size_t>("the number of oscillators", oscillators, 1, 32);
  require("the ADC's width", format.adc_bits, 8, 16);

  // Each FIR needs a clock for each tap of each channel.
  const std::size_t least_ratio =
      1 + std::max({std::size_t{11}, channels * fir1.coefficients.size() / fir1.decimation,
                    channels * fir2.coefficients.size() / Format::fir_decimation});
  require<std::size_t>("with " + std::to_string(channels) + " channels the CIC's ratio",
                       format.cic_ratio, least_ratio, 4096);
  return parameters;
}

}  // namespace

Fir last_fir(const Format& format) {
  Fir fir({fir2.coefficients,
           fir2.decimation,
           {fir2.round.shift + 12 - format.adc_bits, format.envelope_bits()}});
  fir.scale(Format{.cic_ratio = spec::filter_cic_ratio}.cic_gain(), format.cic_gain());
  return fir;
}

Decimator::Outputs Decimator::step(std::int64_t i, std::int64_t q) {
  Outputs outputs;

  const auto cic_i = i_.cic.step(i);
  const auto cic_q = q_.cic.step(q);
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

Ddc::Ddc(const Parameters& parameters)
    : decimators_(parameters.channels, Decimator(checked(parameters).format)),
      ncos_(parameters.oscillators),
      sources_(parameters.channels) {
  trace_.oscillators.resize(parameters.oscillators);
  trace_.mixed.resize(parameters.channels);
  trace_.decimated.resize(parameters.channels);
}

const Ddc::Trace& Ddc::step(std::span<const std::int16_t> codes) {
  for (std::size_t n = 0; n < ncos_.size(); ++n) trace_.oscillators[n] = ncos_[n].step();
  for (std::size_t channel = 0; channel < decimators_.size(); ++channel) {
    const Product mixed = Mixer{sources_[channel]}.product(codes[channel], trace_.oscillators);
    trace_.mixed[channel] = mixed;
    trace_.decimated[channel] = decimators_[channel].step(mixed.i, mixed.q);
  }
  return trace_;
}

}  // namespace mbrx::cmodel
