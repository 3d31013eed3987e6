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

constexpr std::uintmax_t max_table_bytes = std::uintmax_t{4} << 30;
constexpr std::size_t max_title_lines = 200;
constexpr std::size_t max_line_bytes = 1 << 20;
constexpr std::size_t max_columns = 4096;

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

Table::Table(const std::filesystem::path& path, std::string_view known_heading) {
  load(path);
  if (known_heading.empty()) {
    guess_headings();
  } else if (!find_headings(known_heading)) {
    throw InputError("{} has no column '{}'; it begins: {:.100}", file_, known_heading,
                     Lines(text_).next().value_or("(nothing)"));
  }
}

std::optional<Table> Table::with_heading(const std::filesystem::path& path,
                                         std::string_view heading) {
  Table table;
  table.load(path);
  return table.find_headings(heading) ? std::optional(std::move(table)) : std::nullopt;
}

void Table::load(const std::filesystem::path& path) {
  file_ = path.string();
  text_ = read_text(path, max_table_bytes);
  Lines lines(text_);
  while (const auto line = lines.next()) {
    const auto too_many = [&](char separator) {
      return std::cmp_greater(std::count(line->begin(), line->end(), separator), max_columns);
    };
    if (line->size() > max_line_bytes ||
        (line->size() > max_columns &&
         std::any_of(separators.begin(), separators.end(), too_many))) {
      throw InputError(
          "{}:{}: a line may have {} cells and 1 MiB; put each sample in a row of its own", file_,
          lines.number(), max_columns);
    }
  }
}

bool Table::find_headings(std::string_view known_heading) {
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
    if (!headings_.empty()) return true;
  }
  return false;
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
      std::reverse(above.begin(), above.end());
      for (const NumberedLine& title : above) {
        std::vector<std::string> cells = cells_of(title.text, separator_);
        const bool damaged = std::any_of(cells.begin(), cells.end(), meant_as_number);
        if (cells.size() != columns && !(damaged && cells.size() < columns && columns > 1)) break;
        heading_line_ = title.number - (damaged ? 1 : 0);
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

std::size_t Table::column_of(std::string_view heading) const {
  const auto found = std::find_if(headings_.begin(), headings_.end(), matcher(heading));
  if (found == headings_.end()) {
    throw InputError("{} has no column '{}'; it has {:.200}", file_, heading,
                     fmt::to_string(fmt::join(headings_, ", ")));
  }
  if (std::count_if(found, headings_.end(), matcher(heading)) > 1) {
    throw InputError("{}:{}: two columns are headed '{}'", file_, heading_line_, heading);
  }
  return static_cast<std::size_t>(found - headings_.begin());
}

template <class Visit>
void Table::for_each_cell(const std::vector<std::string>& headings, Missing missing,
                          Visit visit) const {
  std::vector<std::size_t> columns;
  for (const std::string& heading : headings) columns.push_back(column_of(heading));

  Lines lines(text_);
  bool any = false;
  while (const auto line = lines.next()) {
    if (lines.number() <= heading_line_ || is_blank_or_comment(*line)) continue;
    std::vector<std::string> cells = cells_of(*line, separator_);
    const bool units = !any && all_units(cells);
    if (cells.size() > headings_.size() && !units) {
      throw InputError("{}:{}: {} cells under {} headings", file_, lines.number(), cells.size(),
                       headings_.size());
    }
    cells.resize(headings_.size());
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const std::string& cell = cells[columns[i]];
      if (units) {
        check_unit(file_, lines.number(), headings_[columns[i]], cell);
      } else if (cell.empty() && missing == Missing::refused) {
        throw InputError("{}:{}: no value for '{}'", file_, lines.number(), headings[i]);
      } else {
        visit(i, cell, lines.number());
      }
    }
    any = any || !units;
  }
  if (!any) throw InputError("{} has no values under '{}'", file_, headings.at(0));
}

std::vector<std::vector<double>> Table::columns(const std::vector<std::string>& headings,
                                                Missing missing) const {
  // With one column, the separator is a guess and says nothing about commas.
  std::vector readers(headings.size(),
                      NumberReader(file_, headings_.size() > 1 ? separator_ : '\0'));
  std::vector<std::vector<double>> values(headings.size());
  for_each_cell(headings, missing, [&](std::size_t i, const std::string& cell, std::size_t line) {
    const bool absent = missing == Missing::as_nan && cell.size() <= 4 &&
                        (cell.empty() || lowered(cell) == "nan" || lowered(cell) == "-nan");
    values[i].push_back(absent ? NAN : readers[i].read(cell, line));
  });
  for (const NumberReader& reader : readers) reader.finish();
  return values;
}

std::vector<double> Table::numbers(std::string_view heading) const {
  return std::move(columns({std::string(heading)})[0]);
}

std::vector<std::string> Table::texts(std::string_view heading, Missing missing) const {
  std::vector<std::string> values;
  for_each_cell({std::string(heading)}, missing,
                [&](std::size_t, const std::string& cell, std::size_t) { values.push_back(cell); });
  return values;
}

std::vector<double> read_column(const std::filesystem::path& path, std::string_view heading) {
  return Table(path, heading).numbers(heading);
}

}  // namespace mbrx
