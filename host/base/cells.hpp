// The lines and cells of a text table, and what each kind of cell looks like.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>
#include <vector>

#include "mbrx/base/error.hpp"
#include "mbrx/base/table.hpp"
#include "mbrx/base/text.hpp"
#include "mbrx/base/units.hpp"

namespace mbrx::cells {

class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  std::optional<std::string_view> next() {
    if (rest_.empty()) return std::nullopt;
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++number_;
    return line;
  }
  [[nodiscard]] std::size_t number() const { return number_; }
  [[nodiscard]] std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  std::size_t number_ = 0;
};

/// A line's cells, without quotes, surrounding space or empty cells at the end.
inline std::vector<std::string> cells_of(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (std::size_t from = 0, at = 0; at <= line.size(); ++at) {
    const bool last = at == line.size();
    if (!last && line[at] != '"' && (line[at] != separator || quoted)) continue;
    cells.back() += line.substr(from, at - from);
    from = at + 1;
    if (last) break;
    if (line[at] == separator) {
      cells.emplace_back();
    } else if (quoted && line.substr(from).starts_with('"')) {
      ++at;  // a doubled quote stands for one
    } else {
      quoted = !quoted;
    }
  }
  for (std::string& cell : cells) {
    if (const std::string_view inner = trimmed(cell); inner.size() != cell.size())
      cell = std::string(inner);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// As cells_of(), but it copies only a line with quotes, since a table may have millions.
class Splitter {
 public:
  explicit Splitter(char separator) : separator_(separator) {}

  /// Valid until the next call.
  const std::vector<std::string_view>& operator()(std::string_view line) {
    cells_.clear();
    if (line.find('"') != std::string_view::npos) {
      unquoted_ = cells_of(line, separator_);
      cells_.assign(unquoted_.begin(), unquoted_.end());
      return cells_;
    }
    for (std::size_t from = 0; from < line.size();) {
      const std::size_t end = std::min(line.find(separator_, from), line.size());
      const std::string_view cell(line.data() + from, end - from);
      const auto plain = [](char letter) { return letter > ' ' && letter <= '~'; };
      cells_.push_back(cell.empty() || (plain(cell.front()) && plain(cell.back())) ? cell
                                                                                   : trimmed(cell));
      from = end + 1;
    }
    while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
    return cells_;
  }

 private:
  char separator_;
  std::vector<std::string_view> cells_;
  std::vector<std::string> unquoted_;
};

inline auto matcher(std::string_view heading) {
  return [key = heading_key(heading)](const std::string& cell) { return heading_key(cell) == key; };
}

inline constexpr std::array separators{';', '\t', ',', '|'};

inline bool is_blank_or_comment(std::string_view line) {
  // #N/A is a cell, not a comment.
  return line.find_first_not_of(" \t,;\"") == std::string_view::npos || line == "#" ||
         line.starts_with("# ");
}

inline std::optional<double> number_in(std::string_view cell) {
  if (const auto plain = parse_number(cell)) return plain;
  return parse_number(replaced(replaced(cell, ",", "."), "\u2212", "-"));
}

inline bool all_numbers(const std::vector<std::string>& cells) {
  return !cells.empty() && std::all_of(cells.begin(), cells.end(), number_in);
}

inline bool marks_absence(std::string_view cell) {
  constexpr std::array<std::string_view, 6> marks{"", "nan", "-nan", "na", "n/a", "#n/a"};
  return cell.size() <= 4 && std::find(marks.begin(), marks.end(), lowered(cell)) != marks.end();
}

/// A number, or what is left where one has failed; in either case, no heading.
inline bool meant_as_number(const std::string& cell) {
  const std::string key = lowered(cell);
  const auto digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  for (std::size_t at = 1; at + 1 < key.size(); ++at) {
    if (key[at] == '.' && digit(key[at - 1]) && digit(key[at + 1])) return true;
  }
  constexpr std::array<std::string_view, 10> failures{"nan", "inf", "-inf", "infinity", "-infinity",
                                                      "n/a", "na",  "null", "-",        "?"};
  const bool wide_digit = key >= "\uFF10" && key < "\uFF1A";
  return number_in(cell) || wide_digit ||
         (key.size() > 1 && key[0] == '#' && key[1] != ' ' &&
          (key.back() == '!' || key.back() == '?' || key == "#n/a")) ||
         std::find(failures.begin(), failures.end(), key) != failures.end();
}

/// What makes a line a row of numbers, if anything does. `1,5` is one number only under one
/// heading.
inline std::optional<char> separator_of(std::string_view line, std::string_view line_above) {
  const bool one_heading =
      !line_above.empty() && !line_above.ends_with(',') && cells_of(line_above, ',').size() == 1;
  for (const char separator : separators) {
    const std::vector<std::string> cells = cells_of(line, separator);
    const std::size_t above = cells_of(line_above, separator).size();
    const bool last_is_empty =
        cells.size() < above &&
        std::cmp_equal(std::count(line.begin(), line.end(), separator) + 1, above);
    if (!all_numbers(cells) || last_is_empty) continue;
    if (cells.size() > 1 || separator == ',' || one_heading) return separator;
  }
  return std::nullopt;
}

struct NumberedLine {
  std::string_view text;
  std::size_t number;
};

/// `(Second)` and `s` are one unit.
inline std::string unit_key(std::string_view unit) {
  const std::string key = replaced(heading_key(unit), "µ", "u");
  if (key == "second" || key == "seconds" || key == "sec") return "s";
  return key == "volt" || key == "volts" ? "v" : key;
}

/// The list is closed, so that a bad first value is never skipped as a unit.
inline bool is_unit(std::string_view cell) {
  constexpr std::array<std::string_view, 18> units{"",     "s",    "ms",    "us",     "hz",  "khz",
                                                   "ohm",  "v",    "mv",    "uv",     "au",  "a.u.",
                                                   "mmhg", "code", "codes", "counts", "lsb", "deg"};
  return cell != "-" && std::find(units.begin(), units.end(), unit_key(cell)) != units.end();
}

inline bool all_units(const std::vector<std::string>& cells) {
  return std::all_of(cells.begin(), cells.end(), is_unit);
}

/// `frequency_Hz` over `kHz` would be read a thousand times too small.
inline void check_unit(const std::string& file, std::size_t line, const std::string& heading,
                       std::string_view unit) {
  const std::size_t start = heading.find_last_of("_([");
  if (start == std::string::npos) return;
  const std::string own = unit_key(heading.substr(start));
  if (own.empty() || unit.empty() || !is_unit(own) || own == unit_key(unit)) return;
  throw InputError("{}:{}: the unit '{}' contradicts the heading '{}'", file, line, unit, heading);
}

/// Reads a column's numbers, and sees that they agree on one decimal mark.
class NumberReader {
 public:
  NumberReader(std::string file, char separator)
      : file_(std::move(file)), comma_is_decimal_(separator == ';') {}

  double read(std::string_view cell, std::size_t line) {
    double plain = 0;  // most cells are, and a large table has a hundred million
    const auto [stop, error] = std::from_chars(cell.begin(), cell.end(), plain);
    if (seen_point_ && error == std::errc{} && stop == cell.end() && std::isfinite(plain))
      return plain;

    const std::size_t comma = cell.find(',');
    if (cell.find('.') != std::string::npos) seen_point_ = true;
    if (comma != std::string::npos && comma_line_ == 0) comma_line_ = line;
    // Three digits after a comma could be thousands; any other count settles it.
    if (comma != std::string::npos && (cell.size() - comma != 4 || cell.starts_with("0,"))) {
      comma_is_decimal_ = true;
    }
    if (seen_point_ && comma_line_ != 0) {
      throw InputError(
          "{}:{}: at '{:.100}' the column has both points and commas in its numbers: "
          "use one decimal mark and no thousands separator",
          file_, line, cell);
    }
    const auto value = number_in(cell);
    if (!value) throw InputError("{}:{}: '{:.100}' is not a finite number", file_, line, cell);
    return *value;
  }

  void finish() const {
    if (comma_line_ != 0 && !comma_is_decimal_) {
      throw InputError("{}:{}: the comma could mark decimals or thousands: write decimal points",
                       file_, comma_line_);
    }
  }

 private:
  std::string file_;
  bool comma_is_decimal_;
  bool seen_point_ = false;
  std::size_t comma_line_ = 0;
};

}  // namespace mbrx::cells
