#pragma once

#include <filesystem>
#include <fstream>
#include <span>

#include "mbrx/bench/json.hpp"

namespace mbrx {

/// By its name.
[[nodiscard]] bool is_sigmf(const std::filesystem::path& path);

/// Anybody's SigMF recording, by the name of either of its files. All its errors are InputError.
class SigmfFile {
 public:
  explicit SigmfFile(const std::filesystem::path& path);

  [[nodiscard]] const bench::Json& metadata() const { return metadata_; }
  [[nodiscard]] const std::string& datatype() const { return datatype_; }
  [[nodiscard]] bool is_complex() const { return datatype_[0] == 'c'; }
  [[nodiscard]] std::size_t channels() const { return channels_; }
  [[nodiscard]] std::optional<double> rate_hz() const { return rate_hz_; }
  /// For each channel. One that was cut off does not count.
  [[nodiscard]] std::uint64_t samples() const { return samples_; }

  /// The next numbers as they are stored: channels in turn, real before imaginary. Returns how
  /// many.
  std::size_t read(std::span<double> numbers);

 private:
  void parse_metadata();

  std::filesystem::path data_path_;
  bench::Json metadata_;
  std::string datatype_;
  std::size_t channels_ = 1;
  std::optional<double> rate_hz_;
  std::size_t number_bytes_ = 0;
  void (*convert_)(const char*, std::span<double>) = nullptr;
  std::uint64_t header_bytes_ = 0;
  std::uint64_t trailing_bytes_ = 0;
  std::uint64_t samples_ = 0;
  std::uint64_t numbers_left_ = 0;
  std::ifstream data_;
  std::vector<char> buffer_;
};

}  // namespace mbrx
