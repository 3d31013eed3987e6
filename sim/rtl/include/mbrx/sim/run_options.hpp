#pragma once

#include <cstdint>
#include <filesystem>

namespace mbrx::sim {

/// How to run a Verilated model.
struct RunOptions {
  std::uint64_t seed = 1;          ///< of the state that it wakes up in
  std::filesystem::path waveform;  ///< an FST file to write, if any
  std::uint64_t first_traced_clock = 0;
  std::filesystem::path vectors;  ///< a folder for a co-simulation's $readmemh files, if any
};

}  // namespace mbrx::sim
