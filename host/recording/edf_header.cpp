// The header of an EDF or BDF file: 256 bytes for the file, and as many for each signal.
#include <algorithm>
#include <array>
#include <charconv>
#include <sstream>

#include "edf_time.hpp"
#include "mbrx/base/error.hpp"
#include "mbrx/base/text.hpp"
#include "mbrx/recording/edf.hpp"

namespace mbrx {
namespace {

constexpr std::int64_t header_part_bytes = 256;
constexpr int max_edf_signals = 640;
constexpr std::int64_t max_edf_record_bytes = 16 << 20;

/// Takes the fields of a header in turn.
class HeaderFields {
 public:
  HeaderFields(std::string_view bytes, const std::string& path) : rest_(bytes), path_(path) {}

  /// It should be ASCII, but a unit's µ or ° in Latin-1 is common.
  std::string text(std::size_t width) {
    std::string result;
    for (const unsigned char byte : rest_.substr(0, width)) {
      if (byte >= 0xA0) {
        result += {static_cast<char>(0xC0 | byte >> 6), static_cast<char>(byte & 0xBF)};
      } else {
        result += byte >= ' ' && byte <= '~' ? static_cast<char>(byte) : ' ';
      }
    }
    rest_.remove_prefix(width);
    return std::string(trimmed(result));
  }

  template <class Number>
  Number number(std::size_t width, std::string_view name, Number low, Number high) {
    const std::string digits = text(width);
    const char* const end = digits.data() + digits.size();
    Number value{};
    const auto [stop, error] =
        std::from_chars(digits.data() + (digits.starts_with('+') ? 1 : 0), end, value);
    if (error == std::errc() && stop == end && value >= low && value <= high) return value;
    throw InputError("cannot read {}: its header gives '{}' as {}, which must be from {} to {}",
                     path_, digits, name, low, high);
  }

  /// Three numbers of two digits, with any marks between them.
  std::array<int, 3> triple(std::string_view name, const std::array<int, 3>& highest) {
    std::array<int, 3> parts{};
    for (std::size_t n = 0; n < parts.size(); ++n) {
      if (n != 0) text(1);
      parts[n] = number(2, name, 0, highest[n]);
    }
    return parts;
  }

 private:
  std::string_view rest_;
  const std::string& path_;
};

}  // namespace

std::int64_t EdfFile::read_header() {
  const std::string first_part(bytes_at(0, header_part_bytes));
  const bool bdf = first_part.starts_with(
      "\xFF"
      "BIOSEMI");
  HeaderFields fields(first_part, path_);
  if (fields.text(8) != "0" && !bdf)
    throw InputError("cannot read {}: it is not EDF or BDF", path_);
  sample_bytes_ = bdf ? 3 : 2;
  kind = bdf ? "BDF" : "EDF";

  fields.text(80);  // the patient
  std::istringstream recording(fields.text(80));
  const auto [day, month, short_year] = fields.triple("a part of the date", {31, 12, 99});
  const auto [hour, minute, second] = fields.triple("a part of the time", {23, 59, 59});
  std::string year = std::to_string(short_year + (short_year < 85 ? 2000 : 1900));
  fields.text(8);  // its own length, which follows from the count of signals
  const bool plus = fields.text(44).starts_with(kind + '+');
  const auto records = fields.number<std::int64_t>(8, "the count of records", -1, 99'999'999);
  record_ticks_ = to_edf_ticks(fields.number(8, "the seconds of a record", 0.0, 1e8));
  const int count = fields.number(4, "the count of signals", 1, max_edf_signals);
  header_bytes_ = header_part_bytes * (count + 1);

  const std::string annotation_label = kind + " Annotations";
  if (plus) {
    kind += '+';
    std::string unused, date;
    recording >> unused >> date >> unused >> unused >> equipment >> std::ws;
    std::getline(recording, remark);
    equipment = equipment == "X" ? "" : replaced(equipment, "_", " ");
    if (date.size() == 11 && date.ends_with(year.substr(2))) year = date.substr(7);
  }
  start = fmt::format("{}-{:02}-{:02}T{:02}:{:02}:{:02}", year, month, day, hour, minute, second);

  // Each field is given for all signals before the next.
  HeaderFields each(bytes_at(header_part_bytes, header_part_bytes * count), path_);
  std::vector<Signal> all(count);
  std::vector<Track> tracks(count);
  const double full_scale = bdf ? 0x1p23 : 0x1p15;
  for (Signal& signal : all) signal.label = each.text(16);
  for (Signal& signal : all) signal.transducer = each.text(80);
  for (Signal& signal : all) signal.unit = each.text(8);
  for (Signal& signal : all) signal.lowest = each.number(8, "a physical minimum", -1e99, 1e99);
  for (Signal& signal : all) signal.highest = each.number(8, "a physical maximum", -1e99, 1e99);
  for (Track& track : tracks)
    track.digital_min = each.number(8, "a digital minimum", -full_scale, full_scale - 2);
  for (Track& track : tracks)
    track.digital_max = each.number(8, "a digital maximum", track.digital_min + 1, full_scale - 1);
  each.text(80 * all.size());  // their filters

  for (std::size_t n = 0; n < all.size(); ++n) {
    Signal& signal = all[n];
    Track& track = tracks[n];
    track.samples = each.number<std::int64_t>(8, "the samples of a record", 1, 99'999'999);
    track.offset = record_bytes_;
    if ((record_bytes_ += track.samples * sample_bytes_) > max_edf_record_bytes)
      throw InputError("cannot read {}: a record is larger than the limit of {} MiB", path_,
                       max_edf_record_bytes >> 20);
    if (plus && signal.label == annotation_label) {
      annotation_tracks_.push_back(track);
      continue;
    }
    track.gain = (signal.highest - signal.lowest) / (track.digital_max - track.digital_min);
    if (track.gain == 0 || record_ticks_ == 0)
      throw InputError("cannot read {}: its signal '{}' has no {}", path_, signal.label,
                       track.gain == 0 ? "range" : "rate");
    track.zero = track.digital_max - signal.highest / track.gain;
    signal.samples_per_record = track.samples;
    signal.rate_hz = static_cast<double>(track.samples) * edf_ticks_a_second / record_ticks_;
    signals.push_back(signal);
    tracks_.push_back(track);
  }
  return records;
}

}  // namespace mbrx
