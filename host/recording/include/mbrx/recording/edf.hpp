#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace mbrx {

/// By its name: .edf or .bdf.
[[nodiscard]] bool is_edf(const std::filesystem::path& path);

/// Anybody's EDF, EDF+, BDF or BDF+ file, through EDFlib. All its errors are InputError. A file may
/// be open only once at a time, and EDFlib is for one thread at a time.
class EdfFile {
 public:
  struct Signal {
    std::string label, unit, transducer;
    double rate_hz;
    std::int64_t samples;
    std::int64_t samples_per_record;
    double lowest, highest;
  };

  struct Annotation {
    double time_s;  ///< from the first sample
    double duration_s;
    std::string text;
  };

  explicit EdfFile(const std::filesystem::path& path);
  EdfFile(const EdfFile&) = delete;
  EdfFile& operator=(const EdfFile&) = delete;
  ~EdfFile();

  /// The next values of one signal, in its unit. Returns how many there were.
  std::size_t read(std::size_t signal, std::span<double> values);

  std::string kind;   ///< such as "BDF+"
  std::string start;  ///< as ISO 8601, without a zone
  double start_fraction_s = 0;
  double duration_s = 0;
  std::string equipment, remark;
  std::vector<Signal> signals;
  std::vector<Annotation> annotations;

 private:
  std::string path_;
  int handle_;
};

}  // namespace mbrx
