#include "mbrx/sim/scenario.hpp"

#include <limits>
#include <numbers>

#include "mbrx/base/table.hpp"
#include "mbrx/base/text.hpp"
#include "mbrx/spec/protocol.hpp"
#include "section.hpp"

namespace mbrx::sim {
namespace {

constexpr std::int64_t format_version = 1;
constexpr std::uintmax_t max_scenario_bytes = 16 << 20;
constexpr double max_ohm = 1e9;
constexpr double max_time_s = 1e9;
constexpr std::int64_t max_integer = std::numeric_limits<std::int64_t>::max();

std::size_t channel_number(const Section& section, std::string_view key) {
  return section.integer(key, 1, spec::max_channels);
}

std::shared_ptr<const Recording> read_recording(const Section& section, Scenario& scenario) {
  const double rate_hz = section.number("rate_hz", 1e-3, 50e3);
  const std::string column = section.text("column");
  const auto file = scenario.files.front().parent_path() / section.text("file");
  scenario.files.push_back(file);

  std::vector<double> samples;
  try {
    samples = read_column(file, column);
  } catch (const InputError& error) {
    section.fail("file", error.what());
  }
  for (const double sample : samples) {
    if (std::abs(sample) > max_ohm) section.fail("file", fmt::format("{} Ω is too large", sample));
  }
  return std::make_shared<const Recording>(std::move(samples), rate_hz);
}

void add_channel(const Section& section, Scenario& scenario) {
  const std::size_t number = channel_number(section, "number");
  if (scenario.channels.contains(number)) {
    section.fail("number", fmt::format("channel {} is described twice", number));
  }
  Channel& channel = scenario.channels[number];
  channel.load.fixed_ohm = {section.number("r_ohm", -max_ohm, max_ohm, 0),
                            section.number("x_ohm", -max_ohm, max_ohm, 0)};
  if (section.has("generator"))
    channel.generator = section.integer("generator", 1, spec::generators);
  if (const auto recording = section.section("recording", {"file", "column", "rate_hz"})) {
    channel.load.recording = read_recording(*recording, scenario);
  }
}

Leak read_leak(const Section& section) {
  const Leak leak{channel_number(section, "from"), channel_number(section, "to"),
                  std::polar(std::pow(10, section.number("db", -400, 0) / 20),
                             section.number("phase_deg", -360, 360, 0) * std::numbers::pi / 180)};
  if (leak.from == leak.to) section.fail("to", "a channel cannot leak into itself");
  return leak;
}

toml::table parse(const std::filesystem::path& path) {
  try {
    return toml::parse(read_text(path, max_scenario_bytes), path.string());
  } catch (const toml::parse_error& error) {
    Section::fail_at(error.source(), error.description());
  }
}

}  // namespace

Scenario read_scenario(const std::filesystem::path& path) {
  const toml::table file = parse(path);
  // Checked first: a newer file's keys would otherwise be reported as mistakes.
  if (const auto version = file["version"].value_or(format_version); version > format_version) {
    Section::fail_at(file["version"].node()->source(),
                     fmt::format("this is a version {} scenario, and needs a newer mbrx", version));
  }
  const Section top(file, "a scenario", {"version", "seed", "adc", "channel", "leak", "marker"});
  std::ignore = top.integer("version", 1, format_version, format_version);

  Scenario scenario{.files = {path}};
  scenario.seed = top.integer("seed", 0, max_integer, scenario.seed);
  if (const auto adc = top.section("adc", {"snr_db"})) {
    scenario.adc_snr_db = adc->number("snr_db", 0, 1000, scenario.adc_snr_db);
  }
  for (const Section& channel :
       top.sections("channel", {"number", "r_ohm", "x_ohm", "recording", "generator"})) {
    add_channel(channel, scenario);
  }
  for (const Section& leak : top.sections("leak", {"from", "to", "db", "phase_deg"})) {
    scenario.leaks.push_back(read_leak(leak));
  }
  for (const Section& marker : top.sections("marker", {"time_s", "length_s"})) {
    scenario.markers.push_back({marker.number("time_s", 0, max_time_s),
                                marker.number("length_s", 1e-7, max_time_s, 1e-3)});
  }
  return scenario;
}

}  // namespace mbrx::sim
