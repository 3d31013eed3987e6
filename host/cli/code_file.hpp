#pragma once

#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include "mbrx/cmodel/types.hpp"

namespace mbrx::cli {

/// Reads a file or pipe of interleaved little-endian int16 ADC codes, a frame at a time.
/// All its errors are InputError.
class CodeFile {
 public:
  /// Frames have `board_channels`, which may be more than the file's `channels`; the rest are 0.
  CodeFile(const std::string& path, std::size_t channels, std::size_t board_channels);

  /// The next frame; zeros once the file has ended.
  cmodel::AdcFrame next_frame();

  /// Whether frame `index`, which has been asked for, came whole from the file.
  [[nodiscard]] bool had_frame(std::int64_t index) const {
    return static_cast<std::uint64_t>(index) < samples_read_ / spec::frame_samples;
  }
  [[nodiscard]] std::uint64_t samples_read() const { return samples_read_; }
  [[nodiscard]] std::optional<double> duration_s() const { return duration_s_; }

 private:
  void check_size(std::uint64_t bytes) const;
  void check_range() const;

  std::string path_;
  std::size_t channels_;
  std::ifstream file_;
  std::optional<double> duration_s_;
  std::uint64_t samples_read_ = 0;
  std::vector<std::int16_t> codes_;
  std::vector<std::int16_t> padded_;
};

}  // namespace mbrx::cli
