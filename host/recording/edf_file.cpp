// The records of an EDF or BDF file. EDFlib cannot serve here: it refuses a whole file whose length
// is not just what its header says, as after a kill or a full disk.
#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "edf_time.hpp"
#include "mbrx/base/error.hpp"
#include "mbrx/base/text.hpp"
#include "mbrx/recording/edf.hpp"

namespace mbrx {
namespace {

constexpr std::size_t max_kept_annotations = 1 << 21;
constexpr std::size_t max_kept_text_bytes = 256 << 20;

/// Takes the text before the mark from `rest`, and the mark too.
std::string_view take_until(std::string_view& rest, char mark) {
  const std::string_view part = rest.substr(0, rest.find(mark));
  rest.remove_prefix(std::min(part.size() + 1, rest.size()));
  return part;
}

std::optional<double> parse_ticks(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double seconds = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), seconds);
  if (error != std::errc() || stop != text.data() + text.size() || !(std::abs(seconds) < 1e10))
    return std::nullopt;
  return to_edf_ticks(seconds);
}

/// Annotations that share a time: ONSET [21 DURATION] 20 TEXT 20 TEXT 20 ... 0.
struct TimedTexts {
  double onset_ticks, duration_ticks;
  std::string_view texts;
};

std::optional<TimedTexts> take_timed_texts(std::string_view& bytes) {
  std::string_view texts = take_until(bytes, '\0');
  std::string_view times = take_until(texts, '\x14');
  const auto onset = parse_ticks(take_until(times, '\x15'));
  const auto duration = times.empty() ? 0 : parse_ticks(times);
  if (!onset || !duration) return std::nullopt;
  return TimedTexts{*onset, std::max(0.0, *duration), texts};
}

}  // namespace

bool is_edf(const std::filesystem::path& path) {
  const std::string ending = lowered(path.extension().string());
  return ending == ".edf" || ending == ".bdf";
}

EdfFile::EdfFile(const std::filesystem::path& path, const Listener& listener)
    : path_(path.string()) {
  if (std::error_code ignored; std::filesystem::is_other(path, ignored))
    throw InputError("cannot read {}: it is not a regular file", path_);
  file_ = open_input(path);
  const std::int64_t stated = read_header();
  const std::int64_t bytes = file_.seekg(0, std::ios::end).tellg() - std::streampos(header_bytes_);

  std::size_t text_bytes = 0;
  const Listener keep = [&](const EdfFile& /*file*/, const Annotation& annotation) {
    if (annotations.size() == max_kept_annotations ||
        (text_bytes += annotation.text.size()) > max_kept_text_bytes) {
      throw InputError("cannot read {}: its annotations pass the limit of {}, or of {} MiB", path_,
                       max_kept_annotations, max_kept_text_bytes >> 20);
    }
    annotations.push_back(annotation);
  };
  const std::int64_t records = read_annotations(bytes / record_bytes_, listener ? listener : keep);
  if (records == 0)
    throw InputError("cannot read {}: it is cut short before its first record ends", path_);

  duration_s = static_cast<double>(records) * record_ticks_ / edf_ticks_a_second;
  for (Signal& signal : signals) signal.samples = records * signal.samples_per_record;
  if (records != stated || records * record_bytes_ != bytes) {
    warnings.push_back(
        fmt::format("the file is cut short or was not closed: its header counts {} records, and "
                    "the {} whole ones are read ({} s)",
                    stated < 0 ? "no" : std::to_string(stated), records, duration_s));
  }
}

std::int64_t EdfFile::read_annotations(std::int64_t records, const Listener& listener) {
  if (annotation_tracks_.empty()) return records;
  double slack_ticks = INFINITY;  // half a sample
  for (const Signal& signal : signals)
    slack_ticks = std::min(slack_ticks, edf_ticks_a_second / signal.rate_hz / 2);

  double first_ticks = 0;
  for (std::int64_t record = 0; record < records; ++record) {
    bool timed = false;  // the first annotation of a record gives its time
    for (const Track& track : annotation_tracks_) {
      std::string_view bytes = bytes_at(header_bytes_ + record * record_bytes_ + track.offset,
                                        track.samples * sample_bytes_);
      // A loss of power can leave zeros where records should be.
      if (!timed && bytes[0] == '\0') return record;
      while (!bytes.empty() && bytes[0] != '\0') {
        auto list = take_timed_texts(bytes);
        if (!list)
          throw InputError("cannot read {}: an annotation in record {} has no valid time", path_,
                           record + 1);
        if (!std::exchange(timed, true)) {
          if (record == 0) first_ticks = list->onset_ticks;
          start_fraction_s = first_ticks / edf_ticks_a_second;
          if (std::abs(list->onset_ticks - first_ticks -
                       static_cast<double>(record) * record_ticks_) > slack_ticks) {
            throw InputError(
                "cannot read {}: it is discontinuous at record {}; EDFbrowser can split it into "
                "continuous files",
                path_, record + 1);
          }
        }
        while (!list->texts.empty()) {
          const std::string_view text = take_until(list->texts, '\x14');
          if (text.empty()) continue;
          listener(*this, {(list->onset_ticks - first_ticks) / edf_ticks_a_second,
                           list->duration_ticks / edf_ticks_a_second, std::string(text)});
        }
      }
    }
  }
  return records;
}

std::size_t EdfFile::read(std::size_t signal, std::span<double> values) {
  Track& track = tracks_.at(signal);
  const std::int64_t total =
      std::min(std::ssize(values), signals[signal].samples - track.next_sample);
  for (std::int64_t done = 0; done < total;) {
    const auto [record, place] = std::div(track.next_sample, track.samples);
    const std::int64_t count = std::min(total - done, track.samples - place);
    const std::string_view bytes =
        bytes_at(header_bytes_ + record * record_bytes_ + track.offset + place * sample_bytes_,
                 count * sample_bytes_);
    for (std::size_t at = 0; at < bytes.size(); at += sample_bytes_) {
      const auto byte = [&](std::size_t n) { return static_cast<unsigned char>(bytes[at + n]); };
      const int digital = sample_bytes_ == 2 ? static_cast<std::int16_t>(byte(0) | byte(1) << 8)
                                             : (byte(0) << 8 | byte(1) << 16 | byte(2) << 24) >> 8;
      values[done++] =
          track.gain *
          (std::clamp<double>(digital, track.digital_min, track.digital_max) - track.zero);
    }
    track.next_sample += count;
  }
  return static_cast<std::size_t>(total);
}

std::string_view EdfFile::bytes_at(std::int64_t offset, std::int64_t count) {
  if (offset < window_offset_ || offset + count > window_offset_ + std::ssize(window_)) {
    constexpr std::int64_t least_bytes = 1 << 14;
    window_.resize(std::max(count, least_bytes));
    window_offset_ = offset;
    file_.seekg(offset).read(window_.data(), std::ssize(window_));
    window_.resize(file_.gcount());
    file_.clear();
    if (std::ssize(window_) < count)
      throw InputError("cannot read {}: it is too short for EDF or BDF, or the disk failed", path_);
  }
  return std::string_view(window_).substr(offset - window_offset_, count);
}

}  // namespace mbrx
