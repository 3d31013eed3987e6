// Our recordings as SigMF.
#include <algorithm>

#include "formats.hpp"
#include "mbrx/base/stamp.hpp"
#include "mbrx/recording/output_file.hpp"

namespace mbrx {
namespace {

using bench::Json;

constexpr std::string_view extension_version = "1.1.0";

class SigmfSink final : public Sink {
 public:
  SigmfSink(const std::filesystem::path& path, Description description)
      : description_(std::move(description)),
        meta_path_(files_of(path).front()),
        data_(files_of(path).back()),
        meta_(std::in_place, meta_path_),
        // A word has 24 bits, which a float holds exactly.
        narrow_(description_.settings && description_.rate_hz == 10000) {}

  void put(const Row& row) override {
    if (rows_ == 0) first_time_s_ = row.time_s();
    append(row.codes);
  }
  void skip() override {
    append(std::vector(description_.channels, std::complex<double>(NAN, NAN)));
  }
  void note(const Event& event) override {
    add_event(events_, event);
    changed_ = true;
  }

  void flush() override {
    if (!std::exchange(changed_, false)) return data_.publish();
    if (!meta_) {
      data_.publish();
      meta_.emplace(meta_path_);
    }
    // The first time, neither file replaces an earlier one until both are written.
    meta_->write(bench::dump(metadata(), 1) + '\n');
    meta_->flush();
    data_.publish();
    meta_->publish();
    meta_.reset();
  }

 private:
  template <class Number>
  void append_as(std::span<const std::complex<double>> codes) {
    const std::vector<std::complex<Number>> stored(codes.begin(), codes.end());
    data_.write({reinterpret_cast<const char*>(stored.data()), stored.size() * sizeof stored[0]});
  }
  void append(std::span<const std::complex<double>> codes) {
    narrow_ ? append_as<float>(codes) : append_as<double>(codes);
    ++rows_;
  }

  [[nodiscard]] Json annotation(const Event& event) const {
    const double rate_hz = description_.rate_hz;
    const auto start = std::clamp<std::int64_t>(
        std::llround((event.time_s - first_time_s_) * rate_hz), 0, rows_ - 1);
    Json json{{"core:sample_start", start},
              {"core:sample_count", std::max(1LL, std::llround(event.duration_s * rate_hz))},
              {"core:label", name_of(event.kind)},
              {"mbrx:time_s", event.time_s},
              {"mbrx:duration_s", event.duration_s}};
    if (event.kind == Event::Kind::gap) json["mbrx:lost_frames"] = event.lost_frames;
    if (event.kind == Event::Kind::overload)
      json["mbrx:channels"] = channel_numbers(event.channels);
    if (!event.label.empty()) json["core:comment"] = event.label;
    return json;
  }

  [[nodiscard]] Json metadata() const {
    const Description& d = description_;
    Json global{
        {"core:datatype", narrow_ ? "cf32_le" : "cf64_le"},
        {"core:version", "1.2.0"},
        {"core:sample_rate", d.rate_hz},
        {"core:num_channels", d.channels},
        {"core:recorder", fmt::format("mbrx {}", version())},
        {"core:description", d.simulated.value_or(false) ? "Simulated bioimpedance envelopes"
                                                         : "Bioimpedance envelopes"},
        {"core:hw", d.device},
        {"core:extensions",
         {{{"name", "mbrx"}, {"version", extension_version}, {"optional", true}}}},
        {"mbrx:first_time_s", first_time_s_},
        {"mbrx:ohms_per_code", d.ohms_per_code},
        {"mbrx:range_ohm", d.range_ohm},
        {"mbrx:sites", d.sites},
        {"mbrx:warnings", d.warnings}};
    if (d.simulated) global["mbrx:simulated"] = *d.simulated;
    if (d.settings) global["mbrx:settings"] = bench::to_json(*d.settings);
    if (d.calibration) global["mbrx:calibration"] = bench::to_json(*d.calibration);
    Json capture{{"core:sample_start", 0}};
    if (!d.start_utc.empty()) capture["core:datetime"] = d.start_utc;

    std::vector<Event> events = events_;
    sort_by_time(events);
    Json annotations = Json::array();
    for (const Event& event : events) annotations.push_back(annotation(event));
    return {{"global", global}, {"captures", Json::array({capture})}, {"annotations", annotations}};
  }

  Description description_;
  std::filesystem::path meta_path_;
  OutputFile data_;
  std::optional<OutputFile> meta_;
  bool narrow_;
  double first_time_s_ = 0;
  std::int64_t rows_ = 0;
  std::vector<Event> events_;
  bool changed_ = true;
};

class SigmfSource final : public Source {
 public:
  explicit SigmfSource(const std::filesystem::path& path) : file_(path) {
    const Json& global = file_.metadata()["global"];
    if (!global.contains("mbrx:first_time_s")) {
      throw NotARecording("{} is SigMF, but no recording of mbrx; 'mbrx ddc' takes ADC samples",
                          path.string());
    }
    bench::explain_failures(path, "the recording", [&] {
      check_version(global);
      describe(global);
      for (const Json& annotation : file_.metadata().at("annotations")) add(annotation);
    });
    rows = static_cast<std::int64_t>(file_.samples());
  }

  void read(std::span<std::complex<double>> codes) override {
    file_.read({reinterpret_cast<double*>(codes.data()), 2 * codes.size()});
  }

 private:
  static void check_version(const Json& global) {
    for (const Json& extension : global.at("core:extensions")) {
      const auto number = extension.at("version").get<std::string>();
      if (extension.at("name") != "mbrx" || number.starts_with("1.")) continue;
      throw InputError("it has version {:.20} of our extension, and needs a newer mbrx", number);
    }
  }

  void describe(const Json& global) {
    Description& d = description;
    d.channels = file_.channels();
    if (!file_.is_complex() || d.channels > spec::max_channels)
      throw InputError("it must have 1 to 24 complex channels");
    d.rate_hz = static_cast<int>(bench::whole_number(global.at("core:sample_rate"), 500, 10000));
    check_row_rate(d.rate_hz);
    d.device = global.value("core:hw", "");
    d.start_utc = file_.metadata().at("captures").at(0).value("core:datetime", "");
    global.at("mbrx:first_time_s").get_to(first_time_s);
    for (const Json& scale : global.at("mbrx:ohms_per_code"))
      d.ohms_per_code.push_back(scale.is_null() ? NAN : scale.get<double>());
    global.at("mbrx:range_ohm").get_to(d.range_ohm);
    global.at("mbrx:sites").get_to(d.sites);
    if (global.contains("mbrx:warnings")) global["mbrx:warnings"].get_to(d.warnings);
    if (global.contains("mbrx:simulated")) d.simulated = global["mbrx:simulated"].get<bool>();
    if (global.contains("mbrx:settings")) {
      d.settings = bench::settings_from_json(global["mbrx:settings"]);
      if (d.settings->map.size() != d.channels)
        throw InputError("its map does not fit its channels");
    }
    if (global.contains("mbrx:calibration"))
      d.calibration = bench::calibration_from_json(global["mbrx:calibration"]);
    for (const std::size_t size : {d.ohms_per_code.size(), d.range_ohm.size(), d.sites.size(),
                                   d.calibration ? d.calibration->board.channels : d.channels}) {
      if (size != d.channels)
        throw InputError("it has a list of {} for {} channels", size, d.channels);
    }
  }

  /// Another program's annotation becomes a marker.
  void add(const Json& annotation) {
    const std::string label = annotation.value("core:label", "");
    const double start_s =
        first_time_s + annotation.at("core:sample_start").get<double>() / description.rate_hz;
    Event event{Event::Kind::marker, annotation.value("mbrx:time_s", start_s),
                annotation.value("mbrx:duration_s", 0.0)};
    if (annotation.contains("mbrx:lost_frames")) {
      event.kind = Event::Kind::gap;
      event.lost_frames = bench::whole_number(annotation["mbrx:lost_frames"], 0, INT64_MAX);
    } else if (annotation.contains("mbrx:channels")) {
      event.kind = Event::Kind::overload;
      for (const Json& number : annotation["mbrx:channels"])
        event.channels |= 1U << (bench::whole_number(number, 1, 32) - 1);
    } else {
      event.label = annotation.value("core:comment", label == "marker" ? "" : label);
    }
    events.push_back(event);
  }

  SigmfFile file_;
};

}  // namespace

std::unique_ptr<Sink> sigmf_sink(const std::filesystem::path& path,
                                 const Description& description) {
  return std::make_unique<SigmfSink>(path, description);
}

std::unique_ptr<Source> sigmf_source(const std::filesystem::path& path) {
  return std::make_unique<SigmfSource>(path);
}

}  // namespace mbrx
