// The design of the two FIR filters, and the generated files that carry it and the sine table.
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
  int cic_ratio = 300;  ///< that they were designed for
};

/// Throws std::runtime_error if the design could overflow the RTL's words, at this ratio or once
/// mbrx_decimator has scaled it for another.
[[nodiscard]] Filters design_filters(int cic_ratio = Filters{}.cic_ratio);

[[nodiscard]] std::string to_verilog(const Filters& filters);
[[nodiscard]] std::string to_cpp(const Filters& filters);

/// The entries of cmodel::Sine, for mbrx_sine.
[[nodiscard]] std::string sine_table_to_verilog();

inline constexpr const char* sine_table_path = "rtl/dsp/mbrx_sine_table.vh";
inline constexpr const char* verilog_path = "rtl/dsp/mbrx_filters.vh";
inline constexpr const char* cpp_path = "cmodel/include/mbrx/spec/filters.hpp";

}  // namespace mbrx::design
