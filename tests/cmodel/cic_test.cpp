#include "mbrx/cmodel/cic.hpp"

#include "support/catch.hpp"

namespace mbrx::cmodel {

TEST_CASE("The CIC's widest sums round to even, and saturate") {
  // Sums of 81 bits, and a gain of exactly a half, which makes each odd sample a tie.
  constexpr Format widest{.adc_bits = 16, .cic_ratio = 4096};
  constexpr std::int64_t full_scale = std::int64_t{1} << 32;
  const auto [sample, expected] = GENERATE_COPY(table<std::int64_t, std::int32_t>({
      {5, 2},
      {6, 3},
      {7, 4},
      {-5, -2},
      {-7, -4},
      {full_scale - 1, 0x7fffffff},
      {-full_scale + 3, -0x7ffffffe},
  }));

  Cic cic(widest);
  std::optional<std::int32_t> settled;
  for (std::size_t n = 1; n < 8 * widest.cic_ratio; ++n) settled = cic.step(sample);
  CHECK(settled == expected);
}

}  // namespace mbrx::cmodel
