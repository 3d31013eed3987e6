#pragma once

#include <filesystem>
#include <string>

namespace mbrx {

/// As read_text(), but it also refuses what would cost toml++ its stack, or minutes: that library
/// recurses for each part of a key, and searches a list of the tables so far for each new one.
[[nodiscard]] std::string read_toml_text(const std::filesystem::path& path);

}  // namespace mbrx
