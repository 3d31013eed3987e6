#include <fmt/format.h>

#include "commands.hpp"
#include "json.hpp"
#include "mbrx/base/table.hpp"
#include "mbrx/recording/edf.hpp"
#include "mbrx/recording/reader.hpp"
#include "mbrx/recording/sigmf.hpp"

namespace mbrx::cli {
namespace {

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json recording_info(const std::string& path) {
  const RecordingReader reader(path);
  const Description& d = reader.description();
  warn_of_each(d.warnings);
  Json json{{"format", is_sigmf(path) ? "SigMF"
                       : is_edf(path) ? "BDF+"
                                      : "CSV"},
            {"recording", true},
            {"device", d.device.empty() ? Json() : Json(d.device)},
            {"simulated", or_null(d.simulated)},
            {"start", d.start_utc.empty() ? Json() : Json(d.start_utc)},
            {"channels", d.channels},
            {"rate_hz", d.rate_hz},
            {"rows", reader.rows()},
            {"first_time_s", reader.first_time_s()},
            {"duration_s", static_cast<double>(reader.rows()) / d.rate_hz}};
  if (d.settings) {
    json.update(bench::to_json(*d.settings));
    json["calibrated"] = d.calibration ? Json(d.calibration->date) : Json(false);
  }
  json["sites"] = d.sites;
  json["events"] = Json::array();
  for (const Event& event : reader.events()) {
    Json& item =
        json["events"].emplace_back(Json{{"kind", name_of(event.kind)}, {"time_s", event.time_s}});
    if (event.kind != Event::Kind::marker) item["duration_s"] = event.duration_s;
    if (event.kind == Event::Kind::marker) item["label"] = event.label;
    if (event.kind == Event::Kind::gap) item["lost_frames"] = event.lost_frames;
    if (event.kind == Event::Kind::overload) item["channels"] = channel_numbers(event.channels);
  }
  return json;
}

Json edf_info(const std::string& path) {
  const EdfFile file(path);
  Json json{{"format", file.kind},      {"recording", false},
            {"start", file.start},      {"duration_s", file.duration_s},
            {"signals", Json::array()}, {"annotations", Json::array()}};
  for (const EdfFile::Signal& signal : file.signals) {
    json["signals"].push_back({{"label", signal.label},
                               {"unit", signal.unit},
                               {"rate_hz", signal.rate_hz},
                               {"samples", signal.samples}});
  }
  for (const auto& [time_s, duration_s, text] : file.annotations) {
    json["annotations"].push_back({{"time_s", time_s}, {"duration_s", duration_s}, {"text", text}});
  }
  return json;
}

Json other_info(const std::string& path) {
  if (is_edf(path)) return edf_info(path);
  if (is_sigmf(path)) {
    const SigmfFile file(path);
    return {{"format", "SigMF"},
            {"recording", false},
            {"datatype", file.datatype()},
            {"channels", file.channels()},
            {"rate_hz", or_null(file.rate_hz())},
            {"samples", file.samples()}};
  }
  const Table table(path);
  return {{"format", "table"},
          {"recording", false},
          {"columns", table.headings()},
          {"rows", table.texts(table.headings()[0], Table::Missing::as_nan).size()}};
}

/// A file's text could hold a terminal's control codes, which JSON's spelling makes harmless.
std::string plain(const Json& value) {
  if (value.is_null()) return "unknown";
  if (value.is_boolean()) return value ? "yes" : "no";
  if (value.is_number_float()) return fmt::format("{:.9g}", value.get<double>());
  if (value.is_primitive()) {
    const std::string text = bench::dump(value);
    return value.is_string() ? text.substr(1, text.size() - 2) : text;
  }
  std::vector<std::string> parts;
  for (const auto& item : value.items())
    parts.push_back((value.is_object() ? item.key() + ' ' : "") + plain(item.value()));
  return fmt::to_string(fmt::join(parts, ", "));
}

void print_info(const Json& json) {
  constexpr std::size_t most_lines = 40;
  for (const auto& item : json.items()) {
    const Json& value = item.value();
    if (!value.is_array() || (!value.empty() && !value[0].is_object())) {
      fmt::print("{:<14}{}\n", item.key(), plain(value));
      continue;
    }
    fmt::print("{:<14}{}\n", item.key(), value.size());
    for (std::size_t i = 0; i < std::min(value.size(), most_lines); ++i)
      fmt::print("  {}\n", plain(value[i]));
    if (value.size() > most_lines) fmt::print("  and more, which --json lists\n");
  }
}

}  // namespace

int info(const InfoOptions& options) {
  Json json;
  try {
    json = recording_info(options.input);
  } catch (const NotARecording&) {
    json = other_info(options.input);
  }
  options.json ? print_json(json) : print_info(json);
  return 0;
}

}  // namespace mbrx::cli
