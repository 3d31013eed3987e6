// The work of `mbrx verify` and of scripts/verify: choosing checks, running them, and reporting.
#pragma once

#include <functional>
#include <string>

namespace mbrx::sim {

/// Each member is the flag of that name.
struct Verification {
  unsigned long long seed = 1;
  std::string only;
  std::string shard = "1/1";
  std::string plant;
  std::string waveform = "mbrx-mismatch.fst";
  std::string junit;
  std::string export_folder;
  bool json = false;
  bool list = false;
  int jobs = 0;  ///< 0 is one for each core
};

/// Prints the results, and returns whether all words were equal. `command` begins the line that
/// repeats a failure. `before_check` may throw to end the run. Throws InputError.
bool run_verification(const Verification& options, const std::string& command,
                      const std::function<void()>& before_check);

}  // namespace mbrx::sim
