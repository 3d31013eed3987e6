#pragma once

#include <span>
#include <string_view>

namespace mbrx::web {

/// A file of the page, built into the program so that it works offline and from anywhere.
struct PageFile {
  std::string_view path;
  const char* type;
  std::string_view content;
};

[[nodiscard]] std::span<const PageFile> page_files();

}  // namespace mbrx::web
