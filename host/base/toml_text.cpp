#include "mbrx/base/toml_text.hpp"

#include <algorithm>

#include "mbrx/base/error.hpp"
#include "mbrx/base/text.hpp"

namespace mbrx {
namespace {

constexpr std::uintmax_t max_toml_bytes = 16 << 20;
constexpr int max_key_parts = 16;
constexpr int max_toml_depth = 16;
constexpr int max_named_tables = 100'000;
constexpr int max_toml_values = 1'000'000;

/// The place of the last quote of the string that opens at `at`.
std::size_t end_of_toml_string(std::string_view text, std::size_t at) {
  const char quote = text[at];
  const std::string triple(3, quote);
  const std::string_view mark(triple.data(), text.substr(at).starts_with(triple) ? 3 : 1);
  for (at += mark.size(); at < text.size(); ++at) {
    if (text.substr(at).starts_with(mark)) {
      // Further quotes belong to a long string.
      return mark.size() == 1 ? at : std::min(text.find_first_not_of(quote, at), text.size()) - 1;
    }
    if (quote == '"' && text[at] == '\\') ++at;
  }
  return text.size();
}

}  // namespace

std::string read_toml_text(const std::filesystem::path& path) {
  std::string text = read_text(path, max_toml_bytes);
  std::size_t at = 0;
  const auto check = [&](int count, int most, std::string_view what) {
    if (count <= most) return;
    throw InputError("{}:{}: more than the limit of {} {}", path.string(),
                     std::count(text.data(), text.data() + at, '\n') + 1, most, what);
  };
  int dots = 0;
  int depth = 0;
  int tables = 0;
  int values = 0;
  bool in_value = false;  // or else brackets hold a table's name
  for (; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"' || letter == '\'') {
      at = end_of_toml_string(text, at);
    } else if (letter == '#') {
      at = std::min(text.find('\n', at), text.size()) - 1;
    } else if (letter == '.') {
      check(++dots + 1, max_key_parts, "dotted parts in a key");
    } else if (std::string_view("=,[]{}\n").find(letter) != std::string_view::npos) {
      if (letter == '=' || (letter == ']' && !in_value)) tables += dots;
      if (letter == '[' && depth == 0 && !in_value) ++tables;
      if (letter == '[' || letter == '{') ++depth;
      if (letter == ']' || letter == '}') --depth;
      if (letter == '=' || letter == ',' || (letter == '[' && in_value)) ++values;
      in_value = letter == '=' || (in_value && (letter != '\n' || depth > 0));
      dots = 0;
      check(depth, max_toml_depth, "brackets within each other");
      check(tables, max_named_tables, "tables, counting each header and each dot in a key");
      check(values, max_toml_values, "values");
    }
  }
  return text;
}

}  // namespace mbrx
