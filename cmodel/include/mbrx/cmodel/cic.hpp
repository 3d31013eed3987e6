#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "mbrx/cmodel/format.hpp"
#include "mbrx/cmodel/round.hpp"

namespace mbrx::cmodel {

/// Reference model of one lane of mbrx_cic and its integrators: order 4, rounded to 32 bits.
class Cic {
 public:
  static constexpr std::size_t order = 4;
  // These two are the instrument's.
  static constexpr std::size_t decimation = Format{}.cic_ratio;
  static constexpr Round round{Format{}.cic_sum_bits() - 32, 32};

  Cic() = default;
  explicit Cic(const Format& format)
      : ratio_(format.cic_ratio), round_{format.cic_sum_bits() - 32, 32} {}

  /// Gives a result for the last sample but one of each ratio: 298, 598 and so on.
  std::optional<std::int32_t> step(std::int64_t sample);

 private:
  /// Up to 81 bits, in two words that meet where the result is rounded.
  struct Sum {
    std::uint64_t upper;  ///< Unsigned, because the integrators wrap and the combs undo it.
    std::int64_t lower;
  };

  [[nodiscard]] Sum carried(std::uint64_t upper, std::int64_t lower) const;

  std::array<Sum, order> integrators_{};
  std::array<Sum, order> combs_{};
  std::size_t ratio_ = decimation;
  Round round_ = round;
  std::size_t until_result_ = ratio_ - 1;
};

}  // namespace mbrx::cmodel
