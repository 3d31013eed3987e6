#include "mbrx/base/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "mbrx/base/error.hpp"
#include "mbrx/base/text.hpp"
#include "mbrx/base/units.hpp"

namespace mbrx {
namespace {

constexpr std::uintmax_t max_table_bytes = std::uintmax_t{1} << 30;
constexpr std::size_t max_title_lines = 200;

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

 private:
  std::string_view rest_;
  std::size_t number_ = 0;
};

/// A line's cells, without quotes, surrounding space or empty cells at the end.
std::vector<std::string> cells_of(std::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char letter : line) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (letter == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += letter;
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// `Z (Ohm)`, `z-ohm` and `z_ohm` are one heading.
std::string heading_key(std::string_view heading) {
  std::string key = lowered(replaced(heading, "\u00A0", ""));
  for (const std::string_view ohm : {"\u03A9", "\u2126", "ohms"}) key = replaced(key, ohm, "ohm");
  std::erase_if(key, [](char letter) {
    return std::string_view(" _-()[]#/").find(letter) != std::string_view::npos;
  });
  return key;
}

auto matcher(std::string_view heading) {
  return [key = heading_key(heading)](const std::string& cell) { return heading_key(cell) == key; };
}

constexpr std::array separators{';', '\t', ',', '|'};

bool is_blank_or_comment(std::string_view line) {
  // #N/A is a cell, not a comment.
  return line.find_first_not_of(" \t,;\"") == std::string_view::npos || line == "#" ||
         line.starts_with("# ");
}

std::optional<double> number_in(const std::string& cell) {
  if (const auto plain = parse_number(cell)) return plain;
  return parse_number(replaced(replaced(cell, ",", "."), "\u2212", "-"));
}

bool all_numbers(const std::vector<std::string>& cells) {
  return !cells.empty() && std::all_of(cells.begin(), cells.end(), number_in);
}

/// A number, or what is left where one has failed; in either case, no heading.
bool meant_as_number(const std::string& cell) {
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
std::optional<char> separator_of(std::string_view line, std::string_view line_above) {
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

/// Whether a row is of units alone. The list is closed, so that a bad first value is never skipped.
bool all_units(const std::vector<std::string>& cells) {
  constexpr std::array<std::string_view, 25> units{
      "",     "s",    "ms",   "us",    "µs",     "second", "seconds", "sec",   "hz",
      "khz",  "ohm",  "v",    "mv",    "uv",     "µv",     "volt",    "volts", "au",
      "a.u.", "mmhg", "code", "codes", "counts", "lsb",    "deg"};
  return std::all_of(cells.begin(), cells.end(), [&](const std::string& cell) {
    return std::find(units.begin(), units.end(), heading_key(cell)) != units.end();
  });
}

/// `frequency_Hz` over `kHz` would be read a thousand times too small.
void check_unit(const std::string& file, std::size_t line, const std::string& heading,
                const std::string& unit) {
  const std::size_t start = heading.find_first_of("_([");
  if (start == std::string::npos || heading_key(heading).ends_with(heading_key(unit))) return;
  throw InputError("{}:{}: the unit '{}' contradicts the heading '{}'", file, line, unit, heading);
}

/// Reads a column's numbers, and sees that they agree on one decimal mark.
class NumberReader {
 public:
  NumberReader(std::string file, char separator)
      : file_(std::move(file)), comma_is_decimal_(separator == ';') {}

  double read(const std::string& cell, std::size_t line) {
    const std::size_t comma = cell.find(',');
    if (cell.find('.') != std::string::npos) seen_point_ = true;
    if (comma != std::string::npos && comma_line_ == 0) comma_line_ = line;
    // Three digits after a comma could be thousands; any other count settles it.
    if (comma != std::string::npos && (cell.size() - comma != 4 || cell.starts_with("0,"))) {
      comma_is_decimal_ = true;
    }
    if (seen_point_ && comma_line_ != 0) {
      throw InputError(
          "{}:{}: at '{}' the column has both points and commas in its numbers: "
          "use one decimal mark and no thousands separator",
          file_, line, cell);
    }
    const auto value = number_in(cell);
    if (!value) throw InputError("{}:{}: '{}' is not a finite number", file_, line, cell);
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

}  // namespace

Table::Table(const std::filesystem::path& path, std::string_view known_heading)
    : file_(path.string()), text_(read_text(path, max_table_bytes)) {
  known_heading.empty() ? guess_headings() : find_headings(known_heading);
}

void Table::find_headings(std::string_view known_heading) {
  Lines lines(text_);
  for (auto line = lines.next(); line && lines.number() <= max_title_lines; line = lines.next()) {
    for (const char separator : separators) {
      std::vector<std::string> cells = cells_of(*line, separator);
      if (cells.size() <= headings_.size()) continue;
      if (std::none_of(cells.begin(), cells.end(), matcher(known_heading))) continue;
      headings_ = std::move(cells);
      separator_ = separator;
      heading_line_ = lines.number();
    }
    if (!headings_.empty()) return;
  }
  throw InputError("{} has no column '{}'; it begins: {:.100}", file_, known_heading,
                   Lines(text_).next().value_or("(nothing)"));
}

void Table::guess_headings() {
  Lines lines(text_);
  std::vector<NumberedLine> above;
  for (auto line = lines.next(); line && lines.number() <= max_title_lines; line = lines.next()) {
    if (is_blank_or_comment(*line)) continue;
    if (const auto separator = separator_of(*line, above.empty() ? "" : above.back().text)) {
      separator_ = *separator;
      const std::size_t columns = cells_of(*line, separator_).size();
      heading_line_ = lines.number() - 1;
      // Units and damaged rows may lie between the headings and the first good row.
      for (auto title = above.rbegin(); title != above.rend(); ++title) {
        std::vector<std::string> cells = cells_of(title->text, separator_);
        const bool damaged = std::any_of(cells.begin(), cells.end(), meant_as_number);
        if (cells.size() != columns && !(damaged && cells.size() < columns && columns > 1)) break;
        heading_line_ = title->number - (damaged ? 1 : 0);
        if (damaged) continue;
        headings_ = std::move(cells);
        if (!all_units(headings_)) break;
      }
      while (headings_.size() < columns) headings_.push_back(std::to_string(headings_.size() + 1));
      return;
    }
    above.push_back({*line, lines.number()});
  }
  throw InputError("{} has no row of numbers alone, so name the column to read; it begins: {:.100}",
                   file_, Lines(text_).next().value_or("(nothing)"));
}

bool Table::has(std::string_view heading) const {
  return std::any_of(headings_.begin(), headings_.end(), matcher(heading));
}

template <class Visit>
void Table::for_each_cell(std::string_view heading, Visit visit) const {
  const auto found = std::find_if(headings_.begin(), headings_.end(), matcher(heading));
  if (found == headings_.end()) {
    throw InputError("{} has no column '{}'; it has {:.200}", file_, heading,
                     fmt::to_string(fmt::join(headings_, ", ")));
  }
  if (std::count_if(found, headings_.end(), matcher(heading)) > 1) {
    throw InputError("{}:{}: two columns are headed '{}'", file_, heading_line_, heading);
  }
  const auto column = static_cast<std::size_t>(found - headings_.begin());

  Lines lines(text_);
  bool any = false;
  while (const auto line = lines.next()) {
    if (lines.number() <= heading_line_ || is_blank_or_comment(*line)) continue;
    const std::vector<std::string> cells = cells_of(*line, separator_);
    if (!any && all_units(cells)) {
      check_unit(file_, lines.number(), *found, column < cells.size() ? cells[column] : "");
      continue;
    }
    if (cells.size() > headings_.size()) {
      throw InputError("{}:{}: {} cells under {} headings", file_, lines.number(), cells.size(),
                       headings_.size());
    }
    if (cells.size() <= column || cells[column].empty()) {
      throw InputError("{}:{}: no value for '{}'", file_, lines.number(), heading);
    }
    visit(cells[column], lines.number());
    any = true;
  }
  if (!any) throw InputError("{} has no values under '{}'", file_, heading);
}

std::vector<double> Table::numbers(std::string_view heading) const {
  // With one column, the separator is a guess and says nothing about commas.
  NumberReader reader(file_, headings_.size() > 1 ? separator_ : '\0');
  std::vector<double> values;
  for_each_cell(heading, [&](const std::string& cell, std::size_t line) {
    values.push_back(reader.read(cell, line));
  });
  reader.finish();
  return values;
}

std::vector<std::string> Table::texts(std::string_view heading) const {
  std::vector<std::string> values;
  for_each_cell(heading, [&](const std::string& cell, std::size_t) { values.push_back(cell); });
  return values;
}

std::vector<double> read_column(const std::filesystem::path& path, std::string_view heading) {
  return Table(path, heading).numbers(heading);
}

}  // namespace mbrx
