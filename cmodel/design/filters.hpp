// The two FIR filters of the receiver: their design, and the files that carry it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace mbrx::design {

struct Filter {
  std::vector<std::int32_t> coefficients;
  int decimation = 1;
  int shift = 0;
};

struct Filters {
  Filter fir1;
  Filter fir2;
};

/// Throws std::runtime_error if the design could overflow the RTL's words.
[[nodiscard]] Filters design_filters();

[[nodiscard]] std::string to_verilog(const Filters& filters);
[[nodiscard]] std::string to_cpp(const Filters& filters);

inline constexpr const char* verilog_path = "rtl/dsp/mbrx_filters.vh";
inline constexpr const char* cpp_path = "cmodel/include/mbrx/spec/filters.hpp";

}  // namespace mbrx::design
