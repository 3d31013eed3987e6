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
  std::string shard = "1/1";
  std::string junit;
  std::string export_folder;
};
int verify(const VerifyOptions& options);

}  // namespace mbrx::cli
