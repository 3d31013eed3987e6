#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

namespace mbrx {

/// Opens a file of the user's for reading bytes. Throws InputError.
[[nodiscard]] std::ifstream open_input(const std::filesystem::path& path);

/// A text file as UTF-8 with `\n` line ends, whether it was saved as UTF-8, UTF-16 or Windows-1252.
/// Other code pages keep their ASCII. Throws InputError.
[[nodiscard]] std::string read_text(const std::filesystem::path& path, std::uintmax_t max_bytes);

[[nodiscard]] std::string_view trimmed(std::string_view text);
[[nodiscard]] std::string lowered(std::string_view text);
[[nodiscard]] std::string replaced(std::string_view text, std::string_view from,
                                   std::string_view to);

/// Appends `text` unless the list has it.
void append_once(std::vector<std::string>& list, const std::string& text);

/// The operating system's words for the last failed call.
[[nodiscard]] std::string last_system_error();

}  // namespace mbrx
