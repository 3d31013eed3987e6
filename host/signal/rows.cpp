#include "mbrx/signal/rows.hpp"

#include <limits>
#include <numbers>
#include <utility>

#include "mbrx/base/error.hpp"
#include "mbrx/spec/filters.hpp"
#include "mbrx/spec/formats.hpp"

namespace mbrx {
namespace {

constexpr std::int64_t frame_samples = spec::frame_samples;
constexpr std::int64_t slow_decimation = 20;
constexpr std::int64_t low_pass_delay = LowPass::delay;

}  // namespace

void check_row_rate(int rate_hz) {
  if (rate_hz != 500 && rate_hz != 10000) {
    throw InputError("the rate is 500 or 10000 samples a second, not {}", rate_hz);
  }
}

RowMaker::RowMaker(std::size_t channels, int rate_hz)
    : last_overload_(channels, std::numeric_limits<std::int64_t>::min()) {
  check_row_rate(rate_hz);
  if (rate_hz == 500) low_pass_.emplace(channels);
  row_.codes.resize(channels);
}

const Row* RowMaker::push(const Frame& frame) {
  lost_frames_ += frame.lost_before;
  if (frame.marker_s) markers_s_.push_back(*frame.marker_s);
  if (low_pass_ && (frame.lost_before != 0 || !frame.settled())) low_pass_->clear();
  if (!frame.settled()) return nullptr;

  const std::uint32_t spoilt = frame.has(spec::flag::adc_unlocked) ? ~0U : frame.overloaded();
  for (std::size_t c = 0; c < row_.codes.size(); ++c) {
    row_.codes[c] = frame.codes(c);
    if ((spoilt >> c & 1U) != 0) last_overload_[c] = frame.index;
  }
  if (!low_pass_) return complete(frame, frame.sample, 1);

  low_pass_->push(row_.codes);
  const std::int64_t sample = frame.sample - low_pass_delay * frame_samples;
  if (!low_pass_->settled() || sample / frame_samples % slow_decimation != 0) return nullptr;
  low_pass_->evaluate(row_.codes);
  return complete(frame, sample, LowPass::taps);
}

const Row* RowMaker::complete(const Frame& frame, std::int64_t sample,
                              std::int64_t frames_spanned) {
  row_.sample = sample;
  row_.settings = frame.settings;
  row_.lost_frames = std::exchange(lost_frames_, 0);
  row_.overloaded = 0;
  for (std::size_t c = 0; c < last_overload_.size(); ++c) {
    if (last_overload_[c] > frame.index - frames_spanned) row_.overloaded |= 1U << c;
  }
  row_.markers_s.clear();
  for (; !markers_s_.empty() && markers_s_.front() <= row_.time_s(); markers_s_.pop_front()) {
    row_.markers_s.push_back(markers_s_.front());
  }
  return &row_;
}

std::int64_t RowMaker::frames_for_first_row() const {
  std::int64_t index = spec::settling_frames;
  if (low_pass_) {
    constexpr std::int64_t delay_frames = spec::delay_samples / frame_samples + low_pass_delay;
    index += 2 * low_pass_delay;
    while ((index - delay_frames) % slow_decimation != 0) ++index;
  }
  return index + 1;
}

std::int64_t RowMaker::frames_for(std::int64_t rows) const {
  return frames_for_first_row() + (rows - 1) * (low_pass_ ? slow_decimation : 1);
}

double ohms_per_code(const Identity& board, double current_ma) {
  return board.sense_full_scale_mv / spec::adc_full_scale / (current_ma * std::numbers::sqrt2);
}

std::complex<double> impedance_ohm(const Identity& board, const Row& row,
                                   std::size_t channel_index) {
  const Settings& settings = *row.settings;
  const double current_ma = settings.generators.at(settings.map.at(channel_index) - 1).current_ma;
  return row.codes.at(channel_index) * (current_ma > 0 ? ohms_per_code(board, current_ma)
                                                       : std::numeric_limits<double>::quiet_NaN());
}

}  // namespace mbrx
