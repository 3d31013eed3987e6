#include "mbrx/recording/csv_writer.hpp"

#include <fmt/format.h>

#include "mbrx/spec/formats.hpp"

namespace mbrx {

CsvWriter::CsvWriter(OutputFile& file, const Identity& board, const Columns& columns)
    : file_(file), board_(board), columns_(columns) {
  std::string header = "time_s";
  for (std::size_t number = 1; number <= columns.channels; ++number) {
    header += columns.unit == Unit::ohms ? fmt::format(",ch{0}_r_ohm,ch{0}_x_ohm", number)
                                         : fmt::format(",ch{0}_i,ch{0}_q", number);
  }
  if (columns.quality) header += ",overload,lost_frames";
  if (columns.markers) header += ",marker_s";
  file_.write(header + '\n');
}

void CsvWriter::write(const Row& row) {
  fmt::memory_buffer line;
  const fmt::appender out(line);
  fmt::format_to(out, "{}", row.time_s());
  for (std::size_t c = 0; c < columns_.channels; ++c) {
    std::complex<double> value =
        columns_.unit == Unit::ohms ? impedance_ohm(board_, row, c) : row.codes[c];
    if (columns_.unit == Unit::words) {
      value *= row.settings->word_bits == 16 ? spec::narrow_words_per_code : spec::words_per_code;
    }
    fmt::format_to(out, ",{},{}", value.real(), value.imag());
  }
  if (columns_.quality) fmt::format_to(out, ",{},{}", row.overloaded, row.lost_frames);
  if (columns_.markers) line.push_back(',');
  if (columns_.markers && !row.markers_s.empty()) fmt::format_to(out, "{}", row.markers_s.front());
  line.push_back('\n');
  file_.write({line.data(), line.size()});
}

}  // namespace mbrx
