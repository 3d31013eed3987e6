// Files, and the program as a user runs it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace mbrx::test {

inline const std::filesystem::path source_dir = MBRX_SOURCE_DIR;
inline const std::filesystem::path binary_dir = MBRX_BINARY_DIR;

struct Outcome {
  int status;
  std::string out;
  std::string err;
  long peak_kib;
};

/// A folder that lasts as long as a test.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  [[nodiscard]] std::filesystem::path operator/(const std::string& name) const {
    return path_ / name;
  }
  void write(const std::string& name, std::string_view bytes) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> names() const;

  /// Runs a shell command here, with this build's `mbrx` first on the path, or the one in
  /// MBRX_PROGRAM_FOLDER.
  [[nodiscard]] Outcome run(const std::string& command) const;

 private:
  std::filesystem::path path_;
};

[[nodiscard]] std::string read_file(const std::filesystem::path& path);

/// A file of the public reference data. Without it, says so in the way that CTest shows as a skip.
[[nodiscard]] std::optional<std::filesystem::path> reference_data(const std::string& name);

}  // namespace mbrx::test
