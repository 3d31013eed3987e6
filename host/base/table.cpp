#include "mbrx/base/table.hpp"

#include <algorithm>
#include <optional>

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
  std::erase_if(key, [](char letter) {
    return std::string_view(" _-()[]#").find(letter) != std::string_view::npos;
  });
  return key;
}

struct Header {
  char separator;
  std::size_t columns;
  std::size_t column;
};

std::optional<Header> find_header(const std::string& file, Lines& lines, std::string_view heading) {
  const auto matches = [key = heading_key(heading)](const std::string& cell) {
    return heading_key(cell) == key;
  };
  for (auto line = lines.next(); line && lines.number() <= max_title_lines; line = lines.next()) {
    std::optional<Header> header;
    for (const char separator : {';', '\t', ',', '|'}) {
      const std::vector<std::string> cells = cells_of(*line, separator);
      const auto found = std::find_if(cells.begin(), cells.end(), matches);
      if (found == cells.end() || (header && header->columns >= cells.size())) continue;
      if (std::count_if(found, cells.end(), matches) > 1) {
        throw InputError("{}:{}: two columns are headed '{}'", file, lines.number(), heading);
      }
      header = {separator, cells.size(), static_cast<std::size_t>(found - cells.begin())};
    }
    if (header) return header;
  }
  return std::nullopt;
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
    const auto value = parse_number(replaced(replaced(cell, ",", "."), "\u2212", "-"));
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

std::vector<double> read_column(const std::filesystem::path& path, std::string_view heading) {
  const std::string file = path.string();
  const std::string text = read_text(path, max_table_bytes);
  Lines lines(text);
  const std::optional<Header> header = find_header(file, lines, heading);
  if (!header) {
    throw InputError("{} has no column '{}'; it begins: {:.100}", file, heading,
                     Lines(text).next().value_or("(nothing)"));
  }

  // With one column, the separator is a guess and says nothing about commas.
  NumberReader numbers(file, header->columns > 1 ? header->separator : '\0');
  std::vector<double> values;
  while (const auto line = lines.next()) {
    if (line->find_first_not_of(" \t,;\"") == std::string_view::npos) continue;
    if (*line == "#" || line->starts_with("# ")) continue;  // #N/A is a cell, not a comment
    const std::vector<std::string> cells = cells_of(*line, header->separator);
    if (cells.size() > header->columns) {
      throw InputError("{}:{}: {} cells under {} headings", file, lines.number(), cells.size(),
                       header->columns);
    }
    if (cells.size() <= header->column || cells[header->column].empty()) {
      throw InputError("{}:{}: no value for '{}'", file, lines.number(), heading);
    }
    values.push_back(numbers.read(cells[header->column], lines.number()));
  }
  numbers.finish();
  if (values.empty()) throw InputError("{} has no values under '{}'", file, heading);
  return values;
}

}  // namespace mbrx
