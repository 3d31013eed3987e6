// The small tables that describe a study. All errors are InputError, and a reader adds its
// table's warnings to any list that it is given.
#pragma once

#include "mbrx/physiology/analysis.hpp"
#include "mbrx/physiology/signal_file.hpp"

namespace mbrx::physiology {

/// From `from` and `to`, or `pair`; and `distance_m` or `distance_cm`.
[[nodiscard]] std::vector<Path> read_paths(const std::filesystem::path& path);
[[nodiscard]] std::vector<Path> read_paths(const std::filesystem::path& path,
                                           std::vector<std::string>& warnings);

/// From `stage`, `start_s` and, if a stage does not last until the next, `end_s`.
[[nodiscard]] std::vector<Stage> read_stages(const std::filesystem::path& path);
[[nodiscard]] std::vector<Stage> read_stages(const std::filesystem::path& path,
                                             std::vector<std::string>& warnings);

/// Each marker with a label starts a stage of that name.
[[nodiscard]] std::vector<Stage> stages_from(const std::vector<Marker>& markers);

}  // namespace mbrx::physiology
