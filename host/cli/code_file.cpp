#include "code_file.hpp"

#include <algorithm>
#include <bit>

#include "mbrx/base/error.hpp"
#include "mbrx/base/text.hpp"
#include "mbrx/cmodel/vector_receiver.hpp"

namespace mbrx::cli {

static_assert(std::endian::native == std::endian::little);
constexpr std::size_t code_bytes = sizeof(std::int16_t);

CodeFile::CodeFile(const std::string& path, std::size_t channels, std::size_t board_channels)
    : path_(path == "-" ? "standard input" : path),
      channels_(channels),
      file_(open_input(path == "-" ? "/dev/stdin" : path)),
      codes_(channels * spec::frame_samples),
      padded_(board_channels == channels ? 0 : board_channels * spec::frame_samples) {
  std::error_code is_a_pipe;
  const std::uintmax_t bytes = std::filesystem::file_size(path, is_a_pipe);
  if (is_a_pipe) return;
  check_size(bytes);
  duration_s_ =
      static_cast<double>(bytes) / static_cast<double>(code_bytes * channels) / spec::clock_hz;
}

cmodel::AdcFrame CodeFile::next_frame() {
  file_.read(reinterpret_cast<char*>(codes_.data()),
             static_cast<std::streamsize>(codes_.size() * code_bytes));
  if (file_.bad()) throw InputError("cannot read {}: {}", path_, last_system_error());
  const auto bytes = static_cast<std::size_t>(file_.gcount());
  check_size(samples_read_ * channels_ * code_bytes + bytes);
  std::fill(codes_.begin() + static_cast<std::ptrdiff_t>(bytes / code_bytes), codes_.end(), 0);
  check_range();
  samples_read_ += bytes / code_bytes / channels_;

  if (padded_.empty()) return {codes_};
  const std::size_t board_channels = padded_.size() / spec::frame_samples;
  for (std::size_t n = 0; n < spec::frame_samples; ++n) {
    std::copy_n(&codes_[n * channels_], channels_, &padded_[n * board_channels]);
  }
  return {padded_};
}

void CodeFile::check_size(std::uint64_t bytes) const {
  const std::size_t sample_bytes = code_bytes * channels_;
  if (bytes % sample_bytes == 0) return;
  throw InputError(
      "{} is truncated, or --channels is wrong: its {} bytes are not a whole number of "
      "{}-byte samples",
      path_, bytes, sample_bytes);
}

void CodeFile::check_range() const {
  const auto outside = [](int code) { return code < spec::adc_min || code > spec::adc_max; };
  const cmodel::CodeRange range = cmodel::code_range(codes_);
  if (!outside(range.lowest) && !outside(range.highest)) return;
  const std::size_t at = std::find_if(codes_.begin(), codes_.end(), outside) - codes_.begin();
  throw InputError(
      "{}: the ADC code {} at sample {} of channel {} is out of range (-2048 to 2047, as "
      "little-endian int16)",
      path_, codes_[at], samples_read_ + at / channels_, at % channels_ + 1);
}

}  // namespace mbrx::cli
