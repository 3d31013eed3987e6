#pragma once

#include <verilated.h>

#ifdef MBRX_COVERAGE_DIR
#include <unistd.h>
#include <verilated_cov.h>

#include <string>
#endif

namespace mbrx::sim {

/// In the build that scripts/coverage makes, writes out the counts of a model that is about to go.
inline void save_coverage([[maybe_unused]] VerilatedContext& context) {
#ifdef MBRX_COVERAGE_DIR
  static int models = 0;
  const std::string name = std::to_string(getpid()) + "-" + std::to_string(models++) + ".dat";
  context.coveragep()->write((MBRX_COVERAGE_DIR "/" + name).c_str());
#endif
}

}  // namespace mbrx::sim
