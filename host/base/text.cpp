#include "mbrx/base/text.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <optional>
#include <system_error>

#include "mbrx/base/error.hpp"

namespace mbrx {
namespace {

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;

  std::string text;
  std::array<char, 65536> chunk{};
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  bool valid = true;
  while (valid && in_left != 0) {
    char* out = chunk.data();
    std::size_t out_left = chunk.size();
    const std::size_t result = iconv(converter, &in, &in_left, &out, &out_left);
    valid = result != static_cast<std::size_t>(-1) || errno == E2BIG;
    text.append(chunk.data(), out);
  }
  iconv_close(converter);
  return valid ? std::optional(std::move(text)) : std::nullopt;
}

std::optional<std::string> decoded(const std::string& bytes) {
  // Without a byte-order mark, UTF-16 shows in the zero half of a Latin first character.
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0)) {
    return to_utf8(bytes, "UTF-16LE");
  }
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0)) {
    return to_utf8(bytes, "UTF-16BE");
  }
  if (auto text = to_utf8(bytes, "UTF-8")) return text;
  return to_utf8(bytes, "WINDOWS-1252");
}

}  // namespace

std::string last_system_error() { return std::generic_category().message(errno); }

std::ifstream open_input(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    throw InputError("cannot read {}: it is a folder", path.string());
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError("cannot read {}: {}", path.string(), last_system_error());
  return file;
}

std::string read_text(const std::filesystem::path& path, std::uintmax_t max_bytes) {
  std::ifstream file = open_input(path);
  std::string bytes;
  std::array<char, 65536> chunk{};
  while (file.read(chunk.data(), chunk.size()) || file.gcount() > 0) {
    bytes.append(chunk.data(), static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > max_bytes) {
      throw InputError("{} is larger than the limit of {} MiB", path.string(), max_bytes >> 20);
    }
  }
  if (file.bad()) throw InputError("cannot read {}: {}", path.string(), last_system_error());

  const std::optional<std::string> text = decoded(bytes);
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError("{} is not text in UTF-8, UTF-16 or Windows-1252", path.string());
  }
  std::string_view body = *text;
  while (body.starts_with("\uFEFF")) body.remove_prefix(3);
  if (body.ends_with('\x1A')) body.remove_suffix(1);  // the end-of-file mark of DOS tools
  return replaced(replaced(body, "\r\n", "\n"), "\r", "\n");
}

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\u00A0"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lowered(std::string_view text) {
  std::string result(text);
  std::transform(result.begin(), result.end(), result.begin(), [](char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  });
  return result;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

}  // namespace mbrx
