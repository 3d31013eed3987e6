#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "mbrx/spec/filters.hpp"
#include "mbrx/spec/protocol.hpp"

namespace mbrx::cmodel {

/// The parameters of mbrx_ddc that shape its words, and what follows from them. The defaults are
/// the instrument's.
struct Format {
  static constexpr std::size_t fir_decimation = spec::fir1_decimation * spec::fir2_decimation;

  int adc_bits = 12;
  std::size_t cic_ratio = spec::frame_samples / fir_decimation;

  [[nodiscard]] constexpr std::size_t frame_samples() const { return cic_ratio * fir_decimation; }
  [[nodiscard]] constexpr int product_bits() const { return adc_bits + 17; }
  [[nodiscard]] constexpr int cic_sum_bits() const { return product_bits() + cic_growth_bits(); }
  [[nodiscard]] constexpr int envelope_bits() const { return adc_bits + 12; }

  /// What the CIC leaves of full scale: over a half and at most 1, in steps of 2^-30.
  [[nodiscard]] constexpr std::int64_t cic_gain() const {
    return static_cast<std::int64_t>(cic_growth() << 15 >> (cic_growth_bits() - 15));
  }

  [[nodiscard]] constexpr std::uint64_t cic_growth() const {
    return std::uint64_t{cic_ratio} * cic_ratio * cic_ratio * cic_ratio;
  }
  [[nodiscard]] constexpr int cic_growth_bits() const {
    return static_cast<int>(std::bit_width(cic_growth() - 1));
  }

  bool operator==(const Format&) const = default;
};

}  // namespace mbrx::cmodel
