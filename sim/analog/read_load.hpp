// The parts of a scenario file that describe loads and electrodes.
#pragma once

#include "mbrx/base/section.hpp"
#include "mbrx/sim/load.hpp"

namespace mbrx::sim {

/// These keys, and those that read_load() knows.
[[nodiscard]] Section::Keys with_load_keys(Section::Keys keys);

/// Adds any recording's file, which is relative to `folder`, to `files`.
[[nodiscard]] Load read_load(const Section& section, const std::filesystem::path& folder,
                             std::vector<std::filesystem::path>& files);

[[nodiscard]] Electrodes read_electrodes(const Section& channel);

}  // namespace mbrx::sim
