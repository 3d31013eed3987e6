// Our recordings as CSV.
#include <algorithm>
#include <utility>

#include "formats.hpp"
#include "mbrx/recording/csv_columns.hpp"
#include "mbrx/recording/csv_writer.hpp"

namespace mbrx {
namespace {

class CsvSink final : public Sink {
 public:
  CsvSink(const std::filesystem::path& path, const Description& description,
          const CsvOptions& options)
      : raw_(options.raw),
        keeps_markers_(options.markers),
        ohms_(description),
        file_(path),
        csv_(file_, {},
             {.channels = description.channels,
              .unit = raw_ ? CsvWriter::Unit::words : CsvWriter::Unit::ohms,
              .quality = true,
              .markers = options.markers,
              .labels = options.labels}) {
    std::error_code ignored;
    if (file_.is_standard_output() || std::filesystem::is_other(path, ignored)) return;
    warnings_path_ = warnings_file_of(path);
    if (description.warnings.empty()) return;
    warnings_.emplace(warnings_path_);
    for (const std::string& warning : description.warnings) warnings_->write(warning + '\n');
  }

  void put(const Row& row) override {
    row_ = row;
    row_.markers_s.clear();
    if (marker_) row_.markers_s.push_back(marker_->time_s);
    raw_ ? csv_.write(row_) : csv_.write(row_, ohms_(row), marker_ ? marker_->label : "");
    marker_.reset();
  }
  void skip() override {}
  void note(const Event& event) override {
    if (event.kind != Event::Kind::marker) return;
    if (!marker_) {
      marker_ = event;
      return;
    }
    if (keeps_markers_ && losses.empty())
      losses.insert("some markers share a row, and CSV keeps only the time of the first");
    if (!event.label.empty()) marker_->label += (marker_->label.empty() ? "" : " / ") + event.label;
  }
  void flush() override {
    file_.publish();
    // An earlier recording's warnings go when it does.
    const std::filesystem::path beside = std::exchange(warnings_path_, {});
    if (warnings_) {
      warnings_->publish();
    } else if (std::error_code ignored; std::filesystem::is_regular_file(beside, ignored)) {
      std::filesystem::remove(beside, ignored);
    }
  }

 private:
  bool raw_;
  bool keeps_markers_;
  Ohms ohms_;
  OutputFile file_;
  CsvWriter csv_;
  Row row_;
  std::optional<Event> marker_;
  // Comments or a column of text in the CSV itself would stop many programs that read it.
  std::filesystem::path warnings_path_;
  std::optional<OutputFile> warnings_;
};

class CsvSource final : public Source {
 public:
  explicit CsvSource(const std::filesystem::path& path) : file_(path.string()) {
    std::optional<Table> table = Table::with_heading(path, "ch1_r_ohm");
    if (!table)
      throw NotARecording("{} is no recording of mbrx: it has no column 'ch1_r_ohm'", file_);
    table->expect_line_ends();
    const std::vector<std::string> headings = impedance_headings(*table);
    description.channels = headings.size() / 2;
    columns_ = table->columns(headings, Table::Missing::as_nan);
    for (std::size_t c = 0; c < description.channels; ++c) {
      double largest = 0;
      for (std::size_t n = 0; n < columns_[0].size(); ++n) {
        largest = std::fmax(
            largest, std::fmax(std::abs(columns_[2 * c][n]), std::abs(columns_[2 * c + 1][n])));
      }
      description.range_ohm.push_back(1.01 * largest);
    }
    description.ohms_per_code.assign(description.channels, 1);
    description.sites = default_sites(description.channels);
    description.warnings = table->warnings();
    for (const std::string& warning : warnings_beside(path))
      description.warnings.push_back(warning);
    place_rows(table->numbers("time_s"));
    find_events(*table);
  }

  void read(std::span<std::complex<double>> codes) override {
    const bool present = places_[next_row_] == next_place_++;
    for (std::size_t c = 0; c < codes.size(); ++c) {
      codes[c] =
          present ? std::complex(columns_[2 * c][next_row_], columns_[2 * c + 1][next_row_]) : NAN;
    }
    if (present) ++next_row_;
  }

 private:
  void place_rows(const std::vector<double>& times_s) {
    // Other formats store the rows of a gap, so a few lines could otherwise fill a disk.
    const double most_missing = 4e6 + 100 * static_cast<double>(times_s.size());
    first_time_s = times_s[0];
    const auto fits = [&](int rate_hz, double time_s) {
      return std::abs(std::remainder((time_s - first_time_s) * rate_hz, 1)) < 0.01;
    };
    const bool slow = std::all_of(times_s.begin(), times_s.end(),
                                  [&](double time_s) { return fits(500, time_s); });
    description.rate_hz = slow ? 500 : 10000;
    for (std::size_t n = 0; n < times_s.size(); ++n) {
      const double step_s = n == 0 ? 1 : times_s[n] - times_s[n - 1];
      const double place = std::round((times_s[n] - first_time_s) * description.rate_hz);
      if (place - static_cast<double>(n) > most_missing) {
        throw InputError(
            "{}: up to data row {}, the gaps add up to more than the limit of {:.0f} s for a "
            "recording of this length; split the file there",
            file_, n + 1, most_missing / description.rate_hz);
      }
      if (!fits(description.rate_hz, times_s[n]) || !(step_s > 5e-5)) {
        throw InputError(
            "{}: the time {} s in data row {} does not follow at 500 or 10000 S/s; if a "
            "spreadsheet has rounded the times, save them with four decimals",
            file_, times_s[n], n + 1);
      }
      places_.push_back(static_cast<std::int64_t>(place));
    }
    rows = places_.back() + 1;
  }

  void find_events(const Table& table) {
    const auto column = [&](const char* heading) {
      return table.has(heading) ? table.columns({heading}, Table::Missing::as_nan)[0]
                                : std::vector<double>(places_.size(), NAN);
    };
    const auto seconds = [&](std::int64_t place) {
      return std::round((first_time_s + static_cast<double>(place) / description.rate_hz) * 1e7) /
             1e7;
    };
    const std::vector<double> overloads = column("overload");
    const std::vector<double> lost = column("lost_frames");
    const std::vector<double> markers = column("marker_s");
    const auto labels = table.has("marker_label")
                            ? table.texts("marker_label", Table::Missing::as_nan)
                            : std::vector<std::string>(places_.size());
    const double row_s = 1.0 / description.rate_hz;
    for (std::size_t n = 0; n < places_.size(); ++n) {
      const std::int64_t due = n == 0 ? 0 : places_[n - 1] + 1;
      if (places_[n] != due || whole_number(lost[n]) != 0) {
        events.push_back({Event::Kind::gap, seconds(due),
                          static_cast<double>(places_[n] - due) / description.rate_hz, 0,
                          whole_number(lost[n])});
      }
      if (!std::isnan(markers[n]))
        events.push_back(
            {.kind = Event::Kind::marker, .time_s = markers[n], .label = from_csv_text(labels[n])});
      if (whole_number(overloads[n]) != 0)
        add_event(events,
                  {Event::Kind::overload, seconds(places_[n]), row_s, whole_number(overloads[n])});
    }
  }

  std::string file_;
  std::vector<std::vector<double>> columns_;
  std::vector<std::int64_t> places_;  // of each row in the file, among all instants
  std::size_t next_row_ = 0;
  std::int64_t next_place_ = 0;
};

}  // namespace

std::vector<std::string> impedance_headings(const Table& table) {
  std::vector<std::string> headings;
  for (std::size_t number = 1;
       number <= spec::max_channels && table.has(fmt::format("ch{}_r_ohm", number)); ++number) {
    headings.insert(headings.end(),
                    {fmt::format("ch{}_r_ohm", number), fmt::format("ch{}_x_ohm", number)});
  }
  return headings;
}

std::unique_ptr<Sink> csv_sink(const std::filesystem::path& path, const Description& description,
                               const CsvOptions& options) {
  return std::make_unique<CsvSink>(path, description, options);
}

std::unique_ptr<Source> csv_source(const std::filesystem::path& path) {
  return std::make_unique<CsvSource>(path);
}

}  // namespace mbrx
