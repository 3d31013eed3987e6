#pragma once

#include <cstdint>
#include <string>

namespace mbrx::cli {

struct VerifyOptions {
  std::uint64_t seed = 1;
  std::string only;
  std::string plant;
  std::string waveform = "mbrx-mismatch.fst";
  bool json = false;
};
int verify(const VerifyOptions& options);

}  // namespace mbrx::cli
