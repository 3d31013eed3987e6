#include "mbrx/physiology/study_files.hpp"

#include <algorithm>
#include <set>

#include "mbrx/base/error.hpp"
#include "mbrx/base/printable.hpp"
#include "mbrx/base/table.hpp"
#include "mbrx/recording/csv_writer.hpp"

namespace mbrx::physiology {
namespace {

constexpr std::size_t most_study_rows = 1000;
constexpr std::size_t longest_stage_name = 1000;

/// Ends each open stage at the next start, and numbers a name that comes again.
std::vector<Stage> completed(std::vector<Stage> stages, const std::string& source) {
  constexpr std::size_t most_stages = 200;
  if (stages.size() > most_stages) {
    throw InputError("{}: there may be {} stages, not {}", source, most_stages, stages.size());
  }
  std::stable_sort(stages.begin(), stages.end(),
                   [](const Stage& a, const Stage& b) { return a.start_s < b.start_s; });
  std::set<std::string> taken;
  for (std::size_t s = 0; s < stages.size(); ++s) {
    Stage& stage = stages[s];
    if (stage.name.size() > longest_stage_name) {
      throw InputError("{}: a stage's name is longer than the limit of {} bytes", source,
                       longest_stage_name);
    }
    stage.name = printable(stage.name);
    if (std::isnan(stage.end_s))
      stage.end_s = s + 1 < stages.size() ? stages[s + 1].start_s : HUGE_VAL;
    if (stage.end_s <= stage.start_s) {
      throw InputError("{}: the stage '{}' ends at {:g} s, which is not after its start", source,
                       stage.name, stage.end_s);
    }
    const std::string name = stage.name;
    for (int number = 2; !taken.insert(stage.name).second; ++number)
      stage.name = fmt::format("{} {}", name, number);
  }
  return stages;
}

}  // namespace

std::vector<Path> read_paths(const std::filesystem::path& path) {
  std::vector<std::string> unheard;
  return read_paths(path, unheard);
}

std::vector<Path> read_paths(const std::filesystem::path& path,
                             std::vector<std::string>& warnings) {
  constexpr double shortest_m = 0.02;
  constexpr double longest_m = 2.5;
  const Table table = Table::with_any_of(path, {"distance_m", "distance_cm", "from", "pair"});
  table.limit_rows(most_study_rows);
  warnings.insert(warnings.end(), table.warnings().begin(), table.warnings().end());
  const bool in_cm = table.has("distance_cm") && !table.has("distance_m");
  const std::vector<double> distances = table.numbers(in_cm ? "distance_cm" : "distance_m");
  const bool paired = table.has("pair");
  const std::vector<std::string> firsts = table.texts(paired ? "pair" : "from");
  const std::vector<std::string> seconds = paired ? firsts : table.texts("to");

  std::vector<Path> paths;
  std::set<std::string> names;
  for (std::size_t row = 0; row < distances.size(); ++row) {
    const std::string pair = paired ? firsts[row] : firsts[row] + '-' + seconds[row];
    const std::size_t dash = std::min(pair.find('-'), pair.size() - 1);
    const Path& added =
        paths.emplace_back(Path{parse_site(pair.substr(0, dash)), parse_site(pair.substr(dash + 1)),
                                distances[row] / (in_cm ? 100 : 1)});
    if (added.from.empty() || added.to.empty() || added.from == added.to) {
      throw InputError("{}: '{}' is no pair of two channels, such as 5-7 or 34-5", path.string(),
                       pair);
    }
    if (added.distance_m < shortest_m || added.distance_m > longest_m) {
      throw InputError("{}: the distance of {} is {:g} m, and must be from {} to {}", path.string(),
                       pair, added.distance_m, shortest_m, longest_m);
    }
    if (!names.insert(added.name()).second)
      throw InputError("{}: the pair {} is there twice", path.string(), pair);
  }
  return paths;
}

std::vector<Stage> read_stages(const std::filesystem::path& path) {
  std::vector<std::string> unheard;
  return read_stages(path, unheard);
}

std::vector<Stage> read_stages(const std::filesystem::path& path,
                               std::vector<std::string>& warnings) {
  const Table table(path, "start_s");
  table.limit_rows(most_study_rows);
  warnings.insert(warnings.end(), table.warnings().begin(), table.warnings().end());
  const std::vector<std::string> names =
      table.texts(table.has("name") && !table.has("stage") ? "name" : "stage");
  const std::vector<double> starts_s = table.numbers("start_s");
  const std::vector<double> ends_s = table.has("end_s")
                                         ? table.columns({"end_s"}, Table::Missing::as_nan)[0]
                                         : std::vector<double>(names.size(), NAN);
  std::vector<Stage> stages;
  for (std::size_t row = 0; row < names.size(); ++row)
    stages.push_back({from_csv_text(names[row]), starts_s[row], ends_s[row]});
  return completed(std::move(stages), path.string());
}

std::vector<Stage> stages_from(const std::vector<Marker>& markers) {
  std::vector<Stage> stages;
  for (const auto& [time_s, label] : markers) {
    if (!label.empty()) stages.push_back({label, time_s, NAN});
  }
  if (stages.empty()) throw InputError("the recording has no marker with a label to start a stage");
  return completed(std::move(stages), "the markers");
}

}  // namespace mbrx::physiology
