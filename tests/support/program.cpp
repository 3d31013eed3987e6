#include "support/program.hpp"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>

namespace mbrx::test {

namespace fs = std::filesystem;

Folder::Folder() {
  std::string name = fs::temp_directory_path() / "mbrx-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  path_ = name;
}

Folder::~Folder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

void Folder::write(const std::string& name, std::string_view bytes) const {
  fs::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << bytes;
}

std::string Folder::read(const std::string& name) const { return read_file(path_ / name); }

std::vector<std::string> Folder::names() const {
  std::vector<std::string> result;
  for (const auto& entry : fs::directory_iterator(path_)) result.push_back(entry.path().filename());
  std::sort(result.begin(), result.end());
  return result;
}

Outcome Folder::run(const std::string& command) const {
  const Folder logs;
  const char* other_build = std::getenv("MBRX_PROGRAM_FOLDER");
  std::array<std::string, 3> words{
      "bash", "-c",
      fmt::format("cd '{}'; PATH='{}':$PATH; exec >'{}' 2>'{}' </dev/null; {}", path_.string(),
                  other_build != nullptr ? other_build : (binary_dir / "bin").string(),
                  (logs / "out").string(), (logs / "err").string(), command)};
  const std::array<char*, 4> argv{words[0].data(), words[1].data(), words[2].data(), nullptr};
  pid_t child = 0;
  if (posix_spawnp(&child, argv[0], nullptr, nullptr, argv.data(), environ) != 0) {
    throw std::runtime_error("cannot run bash");
  }
  int status = 0;
  rusage usage{};
  wait4(child, &status, 0, &usage);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), logs.read("out"),
          logs.read("err"), usage.ru_maxrss};
}

std::string read_file(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::optional<fs::path> reference_data(const std::string& name) {
  const char* folder = std::getenv("MBRX_REFERENCE_DATA");
  if (folder != nullptr && fs::exists(fs::path(folder) / name)) return fs::absolute(folder) / name;
  fmt::print("SKIPPED: MBRX_REFERENCE_DATA does not lead to {}\n", name);
  return std::nullopt;
}

}  // namespace mbrx::test
