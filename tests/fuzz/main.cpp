// libFuzzer's way in. MBRX_FUZZ_TARGET names the target.
#include <cstdint>
#include <cstdlib>

#include "targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("MBRX_FUZZ_TARGET");
  mbrx::test::fuzz_targets().at(name != nullptr ? name
                                                : "")({reinterpret_cast<const char*>(data), size});
  return 0;
}
