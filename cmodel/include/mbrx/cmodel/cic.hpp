#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace mbrx::cmodel {

/// Twin of one lane of mbrx_cic: order 4, decimating by 300, rounded to 32 bits.
class Cic {
 public:
  static constexpr std::size_t order = 4;
  static constexpr std::size_t decimation = 300;

  /// Unsigned, because the integrators wrap and the combs undo it.
  using Sums = std::array<std::uint64_t, order>;

  /// The back half of the filter, which the vectorised receiver shares.
  class Combs {
   public:
    std::int32_t step(std::uint64_t last_integrator);

   private:
    Sums previous_{};
  };

  /// Gives a result for samples 298, 598 and so on.
  std::optional<std::int32_t> step(std::int32_t sample);

 private:
  Sums integrators_{};
  Combs combs_;
  std::size_t until_result_ = decimation - 1;
};

}  // namespace mbrx::cmodel
