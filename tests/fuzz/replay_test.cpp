#include "support/catch.hpp"
#include "support/program.hpp"
#include "targets.hpp"

namespace mbrx::test {

TEST_CASE("The fuzzer's seeds and findings do no harm") {
  for (const auto& [name, target] : fuzz_targets()) {
    for (const auto& entry :
         std::filesystem::directory_iterator(source_dir / "tests/fuzz/inputs" / name)) {
      const FuzzTarget run = target;
      CAPTURE(entry.path());
      CHECK_NOTHROW(run(read_file(entry.path())));
    }
  }
}

}  // namespace mbrx::test
