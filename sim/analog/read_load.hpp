// The parts of a scenario file that describe loads and electrodes.
#pragma once

#include "mbrx/base/section.hpp"
#include "mbrx/sim/scenario.hpp"

namespace mbrx::sim {

/// These keys, and those that read_load() knows.
[[nodiscard]] Section::Keys with_load_keys(Section::Keys keys);

/// Adds any recording's file, which is relative to `folder`, and its warnings to `scenario`.
[[nodiscard]] Load read_load(const Section& section, const std::filesystem::path& folder,
                             Scenario& scenario);

[[nodiscard]] Electrodes read_electrodes(const Section& channel);

}  // namespace mbrx::sim
