#include "mbrx/sim/core.hpp"

#include "mbrx_other_cores.hpp"
#include "support/catch.hpp"

namespace mbrx::sim {

TEST_CASE("The core equals its model at other widths and ratios, with and without gaps") {
  const std::vector<Check> checks = core_checks({MBRX_OTHER_CORES});
  CHECK(checks.size() == 5 * 3);
  for (const Check& check : checks) {
    const CheckResult result = run_check(check, {.seed = 2});
    INFO(check.name << ": " << (result.mismatch ? result.mismatch->text() : ""));
    CHECK_FALSE(result.mismatch.has_value());
    CHECK(result.words.at("fir2") > 4 * spec::settling_frames);
  }
}

}  // namespace mbrx::sim
