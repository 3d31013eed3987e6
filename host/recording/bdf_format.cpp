// Our recordings as BDF+. EDFlib reads them. It does not write them, since it leaves the count of
// records and all annotations until a file is closed, and a killed run would have neither.
#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <sstream>

#include "formats.hpp"
#include "mbrx/base/stamp.hpp"
#include "mbrx/base/text.hpp"
#include "mbrx/recording/edf.hpp"
#include "mbrx/recording/output_file.hpp"

namespace mbrx {
namespace {

constexpr int records_a_second = 10;
constexpr std::size_t event_bytes = 300;  // in each record
constexpr std::size_t max_label_bytes = 200;
constexpr std::size_t record_count_offset = 236;
/// The range is symmetric, so 0 Ω is 0. Its lowest value stands for a missing one.
constexpr std::int32_t digital_max = (1 << 23) - 1;
constexpr std::string_view format_mark = "format-1";
constexpr std::string_view end_text = "Recording ends";
constexpr std::string_view gap_text = "Gap, frames lost:";
constexpr std::string_view overload_text = "Overload on channels";
constexpr std::string_view marker_text = "Marker";
constexpr std::string_view warning_text = "Warning: ";

/// A header holds printable ASCII alone; each other letter becomes a question mark.
std::string field(std::string_view text, std::size_t width) {
  std::string result;
  for (const char byte : text) {
    if ((byte & 0xC0) != 0x80) result += byte >= ' ' && byte <= '~' ? byte : '?';
  }
  result.resize(width, ' ');
  return result;
}

/// Rounded up to what a header's eight characters hold exactly.
double header_range(double ohm) {
  return ohm < 1e-3  ? 1e-3
         : ohm < 100 ? std::ceil(ohm * 1e3) / 1e3
                     : std::min(std::ceil(ohm), 9'999'999.0);
}

std::string annotation_text(const Event& event) {
  if (event.kind == Event::Kind::gap) return fmt::format("{} {}", gap_text, event.lost_frames);
  if (event.kind == Event::Kind::overload)
    return fmt::format("{} {}", overload_text, fmt::join(channel_numbers(event.channels), " "));
  return event.label.empty()
             ? std::string(marker_text)
             : fmt::format("{}: {}", marker_text, one_line(event.label, max_label_bytes));
}

class BdfSink final : public Sink {
 public:
  BdfSink(const std::filesystem::path& path, Description description)
      : description_(std::move(description)),
        ohms_(description_),
        file_(path),
        record_rows_(description_.rate_hz / records_a_second),
        record_(2 * description_.channels * record_rows_) {
    for (double& range : description_.range_ohm) range = header_range(range);
    // The first record has room for all the warnings, so that they hold no event up.
    constexpr std::size_t onset_and_marks = 16;
    for (const std::string& warning : description_.warnings)
      annotation_bytes_ += onset_and_marks + warning_text.size() + warning.size();
    annotation_bytes_ += 2 - (annotation_bytes_ + 2) % 3;  // whole samples
  }

  void put(const Row& row) override {
    if (rows_ == 0) {
      first_time_s_ = row.time_s();
      for (const std::string& warning : description_.warnings)
        waiting_.push_back({first_time_s_, 0, std::string(warning_text) + warning});
    }
    append(ohms_(row));
  }
  void skip() override {
    append(std::vector(description_.channels, std::complex<double>(NAN, NAN)));
  }
  void note(const Event& event) override {
    waiting_.push_back({event.time_s, event.duration_s, annotation_text(event)});
  }
  void flush() override {}  // each record goes out as it fills

  /// Records are whole, so the last row is held after the end.
  void close() override {
    if (rows_ % record_rows_ != 0 || !waiting_.empty()) {
      waiting_.push_back({first_time_s_ + static_cast<double>(rows_) / description_.rate_hz, 0,
                          std::string(end_text)});
    }
    const auto last = last_;
    while (rows_ % record_rows_ != 0 || !waiting_.empty()) append(last);
  }

 private:
  void append(std::span<const std::complex<double>> ohms) {
    last_.assign(ohms.begin(), ohms.end());
    for (std::size_t signal = 0; signal < 2 * ohms.size(); ++signal) {
      const double ohm = signal % 2 == 0 ? ohms[signal / 2].real() : ohms[signal / 2].imag();
      const double steps = std::clamp<double>(
          ohm / description_.range_ohm[signal / 2] * digital_max, 1 - digital_max, digital_max);
      record_[signal * record_rows_ + rows_ % record_rows_] =
          std::isnan(steps) ? -digital_max : static_cast<std::int32_t>(std::lround(steps));
    }
    if (++rows_ % record_rows_ == 0) write_record();
  }

  /// The header has the whole seconds of the first row's time.
  [[nodiscard]] std::string onset(double time_s) const {
    return fmt::format("{:+.7f}", time_s - std::floor(first_time_s_));
  }

  void write_record() {
    const std::size_t records = rows_ / record_rows_;
    std::string bytes = records == 1 ? header() : "";
    for (const std::int32_t value : record_) bytes.append(reinterpret_cast<const char*>(&value), 3);

    std::string notes = onset(first_time_s_ + static_cast<double>(records - 1) / records_a_second) +
                        "\x14\x14" + '\0';
    for (; !waiting_.empty(); waiting_.pop_front()) {
      const auto& [time_s, duration_s, text] = waiting_.front();
      const std::string note = onset(time_s) +
                               (duration_s > 0 ? fmt::format("\x15{:.4f}", duration_s) : "") +
                               '\x14' + text + '\x14' + '\0';
      if (notes.size() + note.size() > annotation_bytes_) break;
      notes += note;
    }
    notes.resize(annotation_bytes_);
    file_.write(bytes + notes);
    file_.publish();
    file_.overwrite(record_count_offset, field(std::to_string(records), 8));
  }

  [[nodiscard]] std::string header() const {
    const Description& d = description_;
    // By convention, 1985 stands for a date that is not known.
    const std::tm start =
        fmt::gmtime(parse_utc(d.start_utc).value_or(*parse_utc("1985-01-01T00:00:00")) +
                    static_cast<std::time_t>(first_time_s_));
    constexpr std::array months{"JAN", "FEB", "MAR", "APR", "MAY", "JUN",
                                "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"};
    const std::string recording =
        fmt::format("Startdate {:02}-{}-{} X X mbrx_{} {} {} {}", start.tm_mday,
                    months.at(start.tm_mon), 1900 + start.tm_year, version(), format_mark,
                    !d.simulated   ? "unknown"
                    : *d.simulated ? "simulated"
                                   : "hardware",
                    d.device);

    const std::size_t signals = 2 * d.channels + 1;
    std::string text =
        "\xFF"
        "BIOSEMI" +
        field("X X X X", 80) + field(recording, 80) + fmt::format("{:%d.%m.%y%H.%M.%S}", start) +
        field(std::to_string(256 * (signals + 1)), 8) + field("BDF+C", 44) + field("1", 8) +
        field(fmt::format("{}", 1.0 / records_a_second), 8) + field(std::to_string(signals), 4);
    constexpr std::array<std::size_t, 10> widths{16, 80, 8, 8, 8, 8, 8, 80, 8, 32};
    for (std::size_t item = 0; item < widths.size(); ++item) {
      for (std::size_t signal = 0; signal < signals; ++signal)
        text += field(signal_header(signal)[item], widths[item]);
    }
    return text;
  }

  [[nodiscard]] std::array<std::string, 10> signal_header(std::size_t signal) const {
    const Description& d = description_;
    const std::size_t c = signal / 2;
    if (c == d.channels) {
      return {"BDF Annotations",
              "",
              "",
              "-1",
              "1",
              "-8388608",
              "8388607",
              "",
              std::to_string(annotation_bytes_ / 3),
              ""};
    }
    std::string drive;
    if (d.settings) {
      const auto [hz, ma] = d.settings->generators.at(std::clamp(d.settings->map[c], 1, 3) - 1);
      drive = fmt::format("; {:.8g} Hz, {:.4g} mA{}", hz, ma, d.calibration ? ", calibrated" : "");
    }
    return {fmt::format("{}{} {}", signal % 2 == 0 ? 'R' : 'X', c + 1, d.sites[c]),
            fmt::format("{:.44}{}", replaced(d.sites[c], ";", ","), drive),
            "Ohm",
            fmt::format("{}", -d.range_ohm[c]),
            fmt::format("{}", d.range_ohm[c]),
            std::to_string(-digital_max),
            std::to_string(digital_max),
            fmt::format("LP:{}Hz", d.rate_hz / 2),
            std::to_string(record_rows_),
            ""};
  }

  Description description_;
  Ohms ohms_;
  OutputFile file_;
  std::size_t record_rows_;
  std::size_t annotation_bytes_ = event_bytes;
  std::vector<std::int32_t> record_;  // signal by signal
  std::vector<std::complex<double>> last_;
  std::deque<EdfFile::Annotation> waiting_;
  double first_time_s_ = 0;
  std::size_t rows_ = 0;
};

class BdfSource final : public Source {
 public:
  explicit BdfSource(const std::filesystem::path& path) : file_(path) {
    std::istringstream remark(file_.remark);
    std::string mark, origin;
    remark >> mark >> origin >> std::ws;
    const auto& signals = file_.signals;
    const auto same_rate = [&](const EdfFile::Signal& signal) {
      return signal.rate_hz == signals[0].rate_hz;
    };
    if (!file_.equipment.starts_with("mbrx") || signals.empty() || signals.size() % 2 != 0 ||
        signals.size() > 2 * spec::max_channels ||
        !std::all_of(signals.begin(), signals.end(), same_rate) ||
        (signals[0].rate_hz != 500 && signals[0].rate_hz != 10000)) {
      throw NotARecording("{} is {}, but no recording of mbrx", path.string(), file_.kind);
    }
    if (mark != format_mark)
      throw InputError("{} is of '{}', and needs a newer mbrx", path.string(), mark);

    Description& d = description;
    d.channels = signals.size() / 2;
    d.rate_hz = static_cast<int>(signals[0].rate_hz);
    if (!file_.start.starts_with("1985")) d.start_utc = file_.start + 'Z';
    if (origin != "unknown") d.simulated = origin == "simulated";
    std::getline(remark, d.device);
    for (std::size_t c = 0; c < d.channels; ++c) {
      d.ohms_per_code.push_back(1);
      d.range_ohm.push_back(signals[2 * c].highest);
      d.sites.push_back(signals[2 * c].transducer.substr(0, signals[2 * c].transducer.find(';')));
    }
    first_time_s = file_.start_fraction_s;
    rows = signals[0].samples;
    for (const EdfFile::Annotation& annotation : file_.annotations) add(annotation);
    blocks_.resize(signals.size());
  }

  void read(std::span<std::complex<double>> codes) override {
    constexpr std::size_t block_rows = 1000;
    const std::size_t place = rows_read_++ % block_rows;
    const auto value = [&](std::size_t signal) {
      if (place == 0) {
        blocks_[signal].resize(block_rows);
        file_.read(signal, blocks_[signal]);
      }
      const double ohm = blocks_[signal][place];
      return ohm < file_.signals[signal].lowest * (1 - 0.5 / digital_max) ? NAN : ohm;
    };
    for (std::size_t c = 0; c < codes.size(); ++c) codes[c] = {value(2 * c), value(2 * c + 1)};
  }

 private:
  /// Another program's annotation becomes a marker.
  void add(const EdfFile::Annotation& annotation) {
    const std::string& text = annotation.text;
    Event event{Event::Kind::marker, std::round((first_time_s + annotation.time_s) * 1e7) / 1e7,
                annotation.duration_s};
    if (text == end_text) {
      rows = std::llround(
          std::clamp(annotation.time_s * description.rate_hz, 0.0, static_cast<double>(rows)));
      return;
    }
    if (text.starts_with(warning_text))
      return description.warnings.push_back(text.substr(warning_text.size()));
    if (text.starts_with(gap_text)) {
      event.kind = Event::Kind::gap;
      std::istringstream(text.substr(gap_text.size())) >> event.lost_frames;
    } else if (text.starts_with(overload_text)) {
      event.kind = Event::Kind::overload;
      std::istringstream numbers(text.substr(overload_text.size()));
      for (unsigned number = 0; numbers >> number;) event.channels |= 1U << (number - 1) % 32;
    } else if (text != marker_text) {
      event.label = text.substr(
          text.starts_with(fmt::format("{}: ", marker_text)) ? marker_text.size() + 2 : 0);
    }
    add_event(events, event);
  }

  EdfFile file_;
  std::vector<std::vector<double>> blocks_;
  std::size_t rows_read_ = 0;
};

}  // namespace

std::unique_ptr<Sink> bdf_sink(const std::filesystem::path& path, const Description& description) {
  return std::make_unique<BdfSink>(path, description);
}

std::unique_ptr<Source> bdf_source(const std::filesystem::path& path) {
  return std::make_unique<BdfSource>(path);
}

}  // namespace mbrx
