#include "core_bench.hpp"

#include <bit>
#include <cstring>

namespace mbrx::sim {

static_assert(std::endian::native == std::endian::little);

std::uint64_t Port::get(std::size_t lowest_bit, int bits) const {
  std::uint64_t window = 0;
  const auto rest = bytes_.subspan(lowest_bit / 8);
  std::memcpy(&window, rest.data(), std::min(rest.size(), sizeof window));
  return window >> lowest_bit % 8 & ((1ULL << bits) - 1);
}

std::int64_t Port::get_signed(std::size_t index, int bits) const {
  return sign_extended(get(index * bits, bits), bits);
}

void Port::set(std::size_t index, int bits, std::uint64_t value) const {
  std::uint64_t window = 0;
  const auto rest = bytes_.subspan(index * bits / 8);
  const std::size_t size = std::min(rest.size(), sizeof window);
  const std::size_t shift = index * bits % 8;
  std::memcpy(&window, rest.data(), size);
  window ^= (window ^ value << shift) & ((1ULL << bits) - 1) << shift;
  std::memcpy(rest.data(), &window, size);
}

CoreBench::CoreBench(const CoreBuild& build, Scoreboard& scoreboard, const RunOptions& options)
    : tunings(build.parameters.oscillators),
      sources(build.parameters.channels),
      build_(build),
      scoreboard_(scoreboard),
      dice_(options.seed),
      rtl_(build.simulate(options)),
      model_(build.parameters),
      reach_(sources.size(), build.parameters.format),
      nco_{Block::nco, tunings.size(), 18},
      mixer_{Block::mixer, sources.size(), build.parameters.format.product_bits()},
      cic_{Block::cic, sources.size(), 32},
      fir1_{Block::fir1, sources.size(), 32},
      fir2_{Block::fir2, sources.size(), build.parameters.format.envelope_bits()},
      converting_(build.adc_latency + 1) {
  reset();
}

void CoreBench::sample(std::span<const std::int16_t> codes) {
  Sample& slot = converting_[clocks_ % converting_.size()];
  slot.codes.assign(codes.begin(), codes.end());
  slot.sources = sources;
  predict(codes);
  clock(true);
}

void CoreBench::gap() {
  converting_[clocks_ % converting_.size()].codes.clear();
  clock(false);
}

void CoreBench::reset() {
  model_ = cmodel::Ddc(build_.parameters);
  reach_.restart();
  phases_.assign(tunings.size(), 0);
  for (Stream* stream : {&nco_, &mixer_, &cic_, &fir1_, &fir2_})
    *stream = {stream->block, stream->lanes, stream->bits};
  rtl_.rst = 1;
  clock(dice_.one_in(2));
  rtl_.rst = 0;
}

void CoreBench::drain() {
  const std::size_t frame = build_.parameters.format.frame_samples();
  for (std::size_t n = 0; n < 2 * frame + build_.adc_latency; ++n) gap();
  for (const Stream* stream : {&nco_, &mixer_, &cic_, &fir1_, &fir2_}) {
    scoreboard_.compare(stream->block, 0, stream->seen / stream->lanes, "words missing",
                        std::ssize(stream->expected), 0);
  }
}

void CoreBench::predict(std::span<const std::int16_t> codes) {
  for (std::size_t n = 0; n < tunings.size(); ++n) {
    model_.tune(n, tunings[n]);
    phases_[n] += tunings[n];
  }
  for (std::size_t c = 0; c < sources.size(); ++c) model_.set_source(c, sources[c]);

  const cmodel::Ddc::Trace& trace = model_.step(codes);
  reach_.add(trace.decimated);
  for (const auto& [i, q] : trace.oscillators) nco_.expected.push_back({i, q});
  for (const auto& [i, q] : trace.mixed) mixer_.expected.push_back({i, q});
  for (const auto& [cic, fir1, fir2] : trace.decimated) {
    if (cic) cic_.expected.push_back({cic->i, cic->q});
    if (fir1) fir1_.expected.push_back({fir1->i, fir1->q});
    if (fir2) fir2_.expected.push_back({fir2->i, fir2->q, fir2->saturated});
  }
}

void CoreBench::clock(bool valid) {
  const Sample& converted = converting_[(clocks_ + 1) % converting_.size()];
  const int source_bits = std::max(1, static_cast<int>(std::bit_width(tunings.size() - 1)));
  const std::uint64_t noise = dice_.bits(64);
  for (std::size_t c = 0; c < sources.size(); ++c) {
    const bool present = !converted.codes.empty();
    rtl_.adc.set(c, build_.parameters.format.adc_bits, present ? converted.codes[c] : noise >> c);
    rtl_.source.set(c, source_bits, present ? converted.sources[c] : noise >> (c + 16));
  }
  for (std::size_t n = 0; n < tunings.size(); ++n) {
    rtl_.tuning.set(n, spec::phase_bits, valid ? tunings[n] : noise);
    rtl_.phase.set(n, spec::phase_bits, loading_.empty() ? noise : loading_[n]);
    if (!loading_.empty()) model_.load(n, phases_[n] = loading_[n]);
  }
  rtl_.valid = valid ? 1 : 0;
  rtl_.load = loading_.empty() ? 0 : 1;
  loading_.clear();

  rtl_.clock();
  scoreboard_.at_clock(++clocks_);
  valid_history_ = rtl_.rst != 0 ? 0 : valid_history_ << 1 | rtl_.valid;
  watch();
}

void CoreBench::watch() {
  constexpr int carrier_latency = 5;
  scoreboard_.compare(Block::nco, 0, nco_.seen / nco_.lanes, "carrier valid", rtl_.carrier_valid,
                      static_cast<std::int64_t>(valid_history_ >> (carrier_latency - 1) & 1));
  for (std::size_t n = 0; rtl_.carrier_valid != 0 && n < nco_.lanes; ++n) {
    compare(nco_, rtl_.carrier.get_signed(n, nco_.bits), rtl_.minus_sin.get_signed(n, nco_.bits));
  }
  for (std::size_t c = 0; rtl_.mixed_valid != 0 && c < mixer_.lanes; ++c) {
    compare(mixer_, rtl_.mixed.get_signed(2 * c, mixer_.bits),
            rtl_.mixed.get_signed(2 * c + 1, mixer_.bits));
  }
  compare_tagged(cic_, rtl_.cic);
  compare_tagged(fir1_, rtl_.fir1);
  compare_tagged(fir2_, rtl_.fir2);
}

CoreBench::Word CoreBench::compare(Stream& stream, std::int64_t i, std::int64_t q) {
  const std::size_t number = stream.seen % stream.lanes + 1;
  const std::uint64_t sample = stream.seen++ / stream.lanes;
  if (stream.expected.empty()) scoreboard_.compare(stream.block, number, sample, "valid", 1, 0);
  const Word model = stream.expected.front();
  stream.expected.pop_front();
  scoreboard_.compare(stream.block, number, sample, "I", i, model.i);
  scoreboard_.compare(stream.block, number, sample, "Q", q, model.q);
  return model;
}

void CoreBench::compare_tagged(Stream& stream, const Port& port) {
  const std::size_t tags = 2 * static_cast<std::size_t>(stream.bits);
  if (port.get(tags + 5, 1) == 0) return;
  const std::size_t lane = stream.seen % stream.lanes;
  const std::uint64_t sample = stream.seen / stream.lanes;
  const auto compare_tag = [&](std::string_view word, std::uint64_t rtl, std::size_t model) {
    scoreboard_.compare(stream.block, lane + 1, sample, word, static_cast<std::int64_t>(rtl),
                        static_cast<std::int64_t>(model));
  };
  compare_tag("channel index", port.get(tags, 5), lane);
  const Word model =
      compare(stream, port.get_signed(0, stream.bits), port.get_signed(1, stream.bits));
  compare_tag("saturated", port.get(tags + 6, 1), model.saturated ? 1 : 0);
}

}  // namespace mbrx::sim
