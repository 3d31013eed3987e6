#include "kernels.hpp"

#include <array>

#include "mbrx/spec/formats.hpp"

// Highway compiles the rest of this file once for each SIMD target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mbrx::sim::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Sample n draws on random stream n mod 16, whatever the vector width.
constexpr std::size_t streams = 16;
using Floats = hn::CappedTag<float, streams>;
using Integers = hn::RebindToSigned<Floats>;
using Bits = hn::RebindToUnsigned<Floats>;

void add_carrier(std::span<float> signal, const float* cos, const float* sin,
                 std::complex<float> first, std::complex<float> next) {
  const Floats d;
  const std::complex<float> slope = (next - first) / static_cast<float>(signal.size());
  auto position = hn::Iota(d, 0);
  for (std::size_t n = 0; n < signal.size(); n += hn::Lanes(d)) {
    const auto real = hn::MulAdd(position, hn::Set(d, slope.real()), hn::Set(d, first.real()));
    const auto imag = hn::MulAdd(position, hn::Set(d, slope.imag()), hn::Set(d, first.imag()));
    const auto sum = hn::MulAdd(real, hn::LoadU(d, cos + n), hn::LoadU(d, &signal[n]));
    hn::StoreU(hn::NegMulAdd(imag, hn::LoadU(d, sin + n), sum), d, &signal[n]);
    position = position + hn::Set(d, static_cast<float>(hn::Lanes(d)));
  }
}

/// Blackman and Vigna's xoshiro128+, a generator in each lane.
struct Random {
  hn::Vec<Bits> s0, s1, s2, s3;

  HWY_INLINE hn::Vec<Bits> next() {
    const auto result = s0 + s3;
    const auto shifted = hn::ShiftLeft<9>(s1);
    s2 = s2 ^ s0;
    s3 = s3 ^ s1;
    s1 = s1 ^ s2;
    s0 = s0 ^ s3;
    s2 = s2 ^ shifted;
    s3 = hn::RotateRight<21>(s3);
    return result;
  }
};

/// Turns uniform bits into a unit normal variable, by its inverse distribution: for x in (-1, 1),
/// x times a polynomial in log2(1 - x²). The polynomial is a least-squares fit, scaled to variance
/// 1; it is within 0.01 of the truth out to 4 σ, and reaches 5.2 σ.
HWY_INLINE hn::Vec<Floats> normal(hn::Vec<Bits> random) {
  const Floats d;
  const Integers di;
  const auto x = hn::ConvertTo(d, hn::BitCast(di, random)) * hn::Set(d, 0x1.fffffep-32F);
  const auto bits = hn::BitCast(di, hn::NegMulAdd(x, x, hn::Set(d, 1)));

  // The exponent, and a parabola through the mantissa whose slope has no steps.
  const auto exponent = hn::ConvertTo(d, hn::ShiftRight<23>(bits));
  const auto mantissa =
      hn::BitCast(d, hn::OrAnd(hn::Set(di, 0x3F800000), bits, hn::Set(di, 0x007FFFFF)));
  const auto log2 = hn::MulAdd(hn::NegMulAdd(mantissa, hn::Set(d, 1 / 3.F), hn::Set(d, 2)),
                               mantissa, exponent - hn::Set(d, 127 + 5 / 3.F));

  auto polynomial = hn::Set(d, 1.50160428e-5F);
  for (const float coefficient : {5.48409830e-4F, 2.45716708e-3F, -0.240184473F, 1.24603088F}) {
    polynomial = hn::MulAdd(polynomial, log2, hn::Set(d, coefficient));
  }
  return x * polynomial;
}

void digitise(std::span<const float> signal, float noise_rms, std::uint64_t key,
              std::span<std::int16_t> codes) {
  std::array<std::uint32_t, 4 * streams> seeds{};
  for (std::size_t i = 0; i < seeds.size(); ++i) {
    seeds[i] = static_cast<std::uint32_t>(scrambled(key + i));
  }

  const Floats d;
  const hn::Rebind<std::int16_t, Floats> narrow;
  for (std::size_t lane = 0; lane < streams; lane += hn::Lanes(d)) {
    const std::uint32_t* seed = &seeds[lane];
    Random random{hn::LoadU(Bits(), seed), hn::LoadU(Bits(), seed + streams),
                  hn::LoadU(Bits(), seed + 2 * streams), hn::LoadU(Bits(), seed + 3 * streams)};
    for (std::size_t n = lane; n < signal.size(); n += streams) {
      const auto noisy =
          hn::MulAdd(normal(random.next()), hn::Set(d, noise_rms), hn::LoadU(d, &signal[n]));
      const auto clipped = hn::Clamp(noisy, hn::Set(d, spec::adc_min), hn::Set(d, spec::adc_max));
      // Adding 1.5 × 2^23 rounds to a whole number, and leaves it in the low bits.
      const auto whole = hn::BitCast(Integers(), clipped + hn::Set(d, 0x1.8p23F));
      hn::StoreU(hn::DemoteTo(narrow, whole - hn::Set(Integers(), 0x4B400000)), narrow, &codes[n]);
    }
  }
}

}  // namespace mbrx::sim::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mbrx::sim::kernels {

HWY_EXPORT(add_carrier);
HWY_EXPORT(digitise);

void add_carrier(std::span<float> signal, const float* cos, const float* sin,
                 std::complex<float> first, std::complex<float> next) {
  HWY_DYNAMIC_DISPATCH(add_carrier)(signal, cos, sin, first, next);
}

void digitise(std::span<const float> signal, float noise_rms, std::uint64_t key,
              std::span<std::int16_t> codes) {
  HWY_DYNAMIC_DISPATCH(digitise)(signal, noise_rms, key, codes);
}

}  // namespace mbrx::sim::kernels
#endif
