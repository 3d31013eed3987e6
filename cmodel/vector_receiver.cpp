#include "mbrx/cmodel/vector_receiver.hpp"

#include <hwy/aligned_allocator.h>

#include <stdexcept>

#include "kernels.hpp"
#include "mbrx/cmodel/receiver.hpp"

namespace mbrx::cmodel {
namespace {

using kernels::block_samples;
using kernels::block_sums;

/// Zeroed memory on a vector boundary.
template <class Value>
class Aligned {
 public:
  explicit Aligned(std::size_t size)
      : memory_(hwy::AllocateAligned<Value>(size)), span_(memory_.get(), size) {
    if (!memory_) throw std::bad_alloc();
    std::fill(span_.begin(), span_.end(), Value{});
  }
  [[nodiscard]] std::span<Value> span() const { return span_; }

 private:
  decltype(hwy::AllocateAligned<Value>(0)) memory_;
  std::span<Value> span_;
};

/// Fir for all lanes at once. Each row is stored twice, so the newest `taps` are always in order.
class FirBank {
 public:
  FirBank(const Fir::Parameters& parameters, std::size_t lanes)
      : parameters_(parameters),
        taps_(parameters.coefficients.size()),
        sums_((lanes + kernels::row_multiple - 1) / kernels::row_multiple * kernels::row_multiple),
        rows_(2 * taps_ * sums_.size()) {}

  /// Takes an input for each lane, and says whether that brought new results.
  template <class LaneInput>
  bool step(std::size_t lanes, LaneInput input) {
    newest_ = (newest_ == 0 ? taps_ : newest_) - 1;
    std::int64_t* row = &rows_.span()[newest_ * sums_.size()];
    std::int64_t* copy = row + taps_ * sums_.size();
    for (std::size_t lane = 0; lane < lanes; ++lane) row[lane] = copy[lane] = input(lane);

    if (++inputs_ != parameters_.decimation) return false;
    inputs_ = 0;
    kernels::weigh_rows(parameters_.coefficients, row, sums_);
    return true;
  }

  [[nodiscard]] Round::Result result(std::size_t lane) const {
    return parameters_.round(sums_[lane]);
  }

 private:
  Fir::Parameters parameters_;
  std::size_t taps_;
  std::vector<std::int64_t> sums_;
  Aligned<std::int64_t> rows_;
  std::size_t newest_ = 0;
  std::size_t inputs_ = 0;
};

/// Moves a lane's integrators on by one block: what they would do with no input, plus the block's
/// own sums, which are every other double.
void advance_integrators(Cic::Sums& state, const double* block) {
  constexpr std::uint64_t n1 = block_samples;
  constexpr std::uint64_t n2 = n1 * (n1 + 1) / 2;
  constexpr std::uint64_t n3 = n2 * (n1 + 2) / 3;
  const auto added = [block](std::size_t k) {
    return static_cast<std::uint64_t>(static_cast<std::int64_t>(block[2 * k]));
  };
  state[3] += n1 * state[2] + n2 * state[1] + n3 * state[0] + added(3);
  state[2] += n1 * state[1] + n2 * state[0] + added(2);
  state[1] += n1 * state[0] + added(1);
  state[0] += added(0);
}

}  // namespace

/// Lane 2c is I of channel c, and lane 2c + 1 its Q.
class VectorReceiver::Pipeline {
 public:
  Pipeline(std::size_t channels, std::uint64_t first_sample)
      : time_(first_sample),
        lanes_(2 * checked_channels(channels)),
        oscillators_(spec::generators * oscillator_values),
        codes_(channels * block_samples),
        sums_(channels * block_sums),
        integrators_(lanes_),
        combs_(lanes_),
        first_(fir1, lanes_),
        second_(fir2, lanes_),
        envelopes_(channels) {}

  [[nodiscard]] std::size_t frame_codes() const { return envelopes_.size() * spec::frame_samples; }

  std::span<const Envelope> run(const AdcFrame& frame, const Settings& settings) {
    for (auto& users : users_) users.clear();
    for (std::size_t c = 0; c < envelopes_.size(); ++c) users_[settings.source[c]].push_back(c);

    for (std::size_t sample = 0; sample < spec::frame_samples; sample += block_samples) {
      if (sample % oscillator_samples == 0) oscillate(settings, time_ + sample);
      integrate(frame, sample);
      if ((sample + block_samples) % Cic::decimation == 0) filter();
    }
    time_ += spec::frame_samples;
    return envelopes_;
  }

 private:
  static constexpr std::size_t oscillator_samples = 1200;
  static constexpr std::size_t oscillator_values = 2 * oscillator_samples;

  [[nodiscard]] std::span<std::int32_t> oscillator(std::size_t generator) const {
    return oscillators_.span().subspan(generator * oscillator_values, oscillator_values);
  }

  void oscillate(const Settings& settings, std::uint64_t time) {
    for (std::size_t g = 0; g < spec::generators; ++g) {
      if (users_[g].empty()) continue;
      kernels::oscillate(settings.tuning[g] * time, settings.tuning[g], oscillator(g));
    }
  }

  void integrate(const AdcFrame& frame, std::size_t first_sample) {
    kernels::widen_block(frame, first_sample, codes_.span());
    const bool planar = frame.layout == AdcFrame::Layout::planar;
    for (std::size_t g = 0; g < spec::generators; ++g) {
      if (users_[g].empty()) continue;
      kernels::mix_and_integrate({
          .oscillator = &oscillator(g)[2 * (first_sample % oscillator_samples)],
          .codes = codes_.span().data(),
          .channel_stride = planar ? block_samples : 1,
          .sample_stride = planar ? 1 : envelopes_.size(),
          .channels = users_[g],
          .sums = sums_.span().data(),
      });
    }
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
      advance_integrators(integrators_[lane], &sums_.span()[lane / 2 * block_sums + lane % 2]);
    }
  }

  void filter() {
    // The CIC is read a sample before the block's end, when the last sum lacked the one before it.
    const auto from_cic = [this](std::size_t lane) {
      return combs_[lane].step(integrators_[lane][3] - integrators_[lane][2]);
    };
    const auto from_first = [this](std::size_t lane) { return first_.result(lane).value; };
    if (!first_.step(lanes_, from_cic) || !second_.step(lanes_, from_first)) return;

    for (std::size_t channel = 0; channel < envelopes_.size(); ++channel) {
      const Round::Result i = second_.result(2 * channel);
      const Round::Result q = second_.result(2 * channel + 1);
      envelopes_[channel] = {i.value, q.value, i.saturated || q.saturated};
    }
  }

  std::uint64_t time_;
  std::size_t lanes_;
  PerGenerator<std::vector<std::size_t>> users_;
  Aligned<std::int32_t> oscillators_;
  Aligned<double> codes_;
  Aligned<double> sums_;
  std::vector<Cic::Sums> integrators_;
  std::vector<Cic::Combs> combs_;
  FirBank first_;
  FirBank second_;
  std::vector<Envelope> envelopes_;
};

VectorReceiver::VectorReceiver(std::size_t channels, std::uint64_t first_sample)
    : pipeline_(std::make_unique<Pipeline>(channels, first_sample)) {}
VectorReceiver::VectorReceiver(VectorReceiver&& other) noexcept = default;
VectorReceiver& VectorReceiver::operator=(VectorReceiver&& other) noexcept = default;
VectorReceiver::~VectorReceiver() = default;

void VectorReceiver::tune(const Settings& settings) {
  check_sources(settings);
  next_settings_ = settings;
}

void VectorReceiver::process(std::span<const std::int16_t> codes,
                             std::vector<Envelope>& envelopes) {
  const std::size_t frame_codes = pipeline_->frame_codes();
  const auto run = [&](std::span<const std::int16_t> frame, const Settings& settings) {
    const auto results = pipeline_->run({frame}, settings);
    envelopes.insert(envelopes.end(), results.begin(), results.end());
  };

  while (!codes.empty()) {
    const auto part = codes.first(std::min(codes.size(), frame_codes - partial_frame_.size()));
    codes = codes.subspan(part.size());
    if (part.size() == frame_codes) {
      run(part, next_settings_);
      continue;
    }
    if (partial_frame_.empty()) partial_settings_ = next_settings_;
    partial_frame_.insert(partial_frame_.end(), part.begin(), part.end());
    if (partial_frame_.size() == frame_codes) {
      run(partial_frame_, partial_settings_);
      partial_frame_.clear();
    }
  }
}

std::span<const Envelope> VectorReceiver::process(const AdcFrame& frame) {
  if (frame.codes.size() != pipeline_->frame_codes()) {
    throw std::invalid_argument("a frame has 6000 codes for each of the receiver's channels");
  }
  if (!partial_frame_.empty()) throw std::logic_error("an earlier frame is still incomplete");
  return pipeline_->run(frame, next_settings_);
}

}  // namespace mbrx::cmodel
