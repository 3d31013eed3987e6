#include "kernels.hpp"

#include <algorithm>

#include "mbrx/cmodel/nco.hpp"
#include "mbrx/cmodel/vector_receiver.hpp"

// Highway compiles the rest of this file once for each SIMD target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mbrx::cmodel::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Sine, on 32-bit lanes. Dropping the correction's low bits first cannot change the rounding.
template <class D, class V>
HWY_INLINE V sine(D d, const std::int32_t* table, V phase) {
  const hn::RebindToUnsigned<D> du;
  const V mirrored = hn::BroadcastSignBit(hn::ShiftLeft<9>(phase));
  const V negative = hn::BroadcastSignBit(hn::ShiftLeft<8>(phase));
  const V folded = (phase ^ mirrored) & hn::Set(d, 0x3FFFFF);

  const V entry = hn::GatherIndex(d, table, hn::ShiftRight<12>(folded));
  const V value = hn::BitCast(d, hn::ShiftRight<Sine::slope_bits>(hn::BitCast(du, entry)));
  const V slope = entry & hn::Set(d, (1 << Sine::slope_bits) - 1);
  const V from_centre = hn::ShiftLeft<1>(folded & hn::Set(d, 0xFFF)) - hn::Set(d, 4095);

  const V magnitude =
      hn::ShiftRight<4>(value + hn::ShiftRight<12>(slope * from_centre) + hn::Set(d, 8));
  return (magnitude ^ negative) - negative;
}

void oscillate(std::uint64_t phase, std::uint64_t tuning, std::span<std::int32_t> out) {
  // A group is 8 samples: cos in the even lanes and -sin in the odd, both sines of a shifted
  // phase. The 48-bit phases are kept as two halves of 24.
  constexpr std::size_t group = 16;
  constexpr std::int32_t half_mask = 0xFFFFFF;
  const auto high_half = [](std::uint64_t x) { return static_cast<int>(x >> 24) & half_mask; };
  const auto low_half = [](std::uint64_t x) { return static_cast<int>(x) & half_mask; };

  std::array<std::int32_t, group> first_high{};
  std::array<std::int32_t, group> first_low{};
  for (std::size_t lane = 0; lane < group; ++lane) {
    const std::uint64_t shifted = phase + lane / 2 * tuning + ((1 + lane % 2) << 46);
    first_high[lane] = high_half(shifted);
    first_low[lane] = low_half(shifted);
  }

  const hn::CappedTag<std::int32_t, group> d;
  const auto* table = reinterpret_cast<const std::int32_t*>(Sine::quarter_wave().data());
  const auto high_step = hn::Set(d, high_half(group / 2 * tuning));
  const auto low_step = hn::Set(d, low_half(group / 2 * tuning));
  for (std::size_t lane = 0; lane < group; lane += hn::Lanes(d)) {
    auto high = hn::LoadU(d, &first_high[lane]);
    auto low = hn::LoadU(d, &first_low[lane]);
    for (std::size_t i = lane; i < out.size(); i += group) {
      hn::StoreU(sine(d, table, high), d, &out[i]);
      low = low + low_step;
      high = (high + high_step + hn::ShiftRight<24>(low)) & hn::Set(d, half_mask);
      low = low & hn::Set(d, half_mask);
    }
  }
}

/// Converts at least a vector's worth of integers to doubles.
template <class Integer>
HWY_INLINE void widen(const Integer* in, std::size_t count, double* out) {
  const hn::CappedTag<double, 8> d;
  const hn::Rebind<std::int32_t, decltype(d)> d32;
  const hn::Rebind<Integer, decltype(d)> narrow;
  const auto convert = [&](std::size_t i) HWY_ATTR {
    if constexpr (sizeof(Integer) == 2) {
      hn::StoreU(hn::PromoteTo(d, hn::PromoteTo(d32, hn::LoadU(narrow, in + i))), d, out + i);
    } else {
      hn::StoreU(hn::PromoteTo(d, hn::LoadU(narrow, in + i)), d, out + i);
    }
  };
  for (std::size_t i = 0; i + hn::Lanes(d) < count; i += hn::Lanes(d)) convert(i);
  convert(count - hn::Lanes(d));
}

void widen_block(const AdcFrame& frame, std::size_t first_sample, std::span<double> out) {
  const std::size_t channels = frame.channels();
  if (frame.layout == AdcFrame::Layout::interleaved) {
    widen(&frame.codes[first_sample * channels], block_samples * channels, out.data());
    return;
  }
  for (std::size_t channel = 0; channel < channels; ++channel) {
    widen(&frame.codes[channel * spec::frame_samples + first_sample], block_samples,
          &out[channel * block_samples]);
  }
}

/// How often each sample of a block is counted in each of the block's sums.
alignas(64) constexpr auto weights = [] {
  std::array<double, block_samples * block_sums> table{};
  std::array<double, Cic::order> impulse_response{1, 1, 1, 1};
  for (std::size_t sample = block_samples; sample-- > 0;) {
    for (std::size_t k = 0; k < block_sums; ++k) {
      table[sample * block_sums + k] = impulse_response[k / 2];
    }
    for (std::size_t k = 1; k < Cic::order; ++k) impulse_response[k] += impulse_response[k - 1];
  }
  return table;
}();

/// Mixing and integrating is a matrix product: codes times (oscillator × weights). This does
/// `count` channels of it at once, and even and odd samples apart, to keep the FMA units busy.
template <std::size_t count>
HWY_INLINE void mix_channels(const MixJob& job, const double* oscillator,
                             const std::size_t* channels) {
  const hn::CappedTag<double, block_sums> d;
  for (std::size_t column = 0; column < block_sums; column += hn::Lanes(d)) {
    // NOLINTBEGIN(modernize-avoid-c-arrays): std::array would drop the vectors' attributes
    hn::Vec<decltype(d)> sums[2][count];
    const double* codes[count];
    // NOLINTEND(modernize-avoid-c-arrays)
    for (std::size_t c = 0; c < count; ++c) {
      sums[0][c] = sums[1][c] = hn::Zero(d);
      codes[c] = job.codes + channels[c] * job.channel_stride;
    }
    for (std::size_t pair = 0; pair < block_samples; pair += 2) {
#pragma GCC unroll 2
      for (std::size_t odd = 0; odd < 2; ++odd) {
        const std::size_t n = pair + odd;
        const auto weight = hn::LoadDup128(d, oscillator + 2 * n + column % 2) *
                            hn::Load(d, &weights[n * block_sums + column]);
#pragma GCC unroll 8
        for (std::size_t c = 0; c < count; ++c) {
          const auto code = hn::Set(d, codes[c][n * job.sample_stride]);
          sums[odd][c] = hn::MulAdd(code, weight, sums[odd][c]);
        }
      }
    }
    for (std::size_t c = 0; c < count; ++c) {
      hn::StoreU(sums[0][c] + sums[1][c], d, job.sums + channels[c] * block_sums + column);
    }
  }
}

/// Takes as many channels at a time as fit the registers, then the rest.
template <std::size_t count>
HWY_INLINE void mix_groups(const MixJob& job, const double* oscillator,
                           std::span<const std::size_t> channels) {
  for (; channels.size() >= count; channels = channels.subspan(count)) {
    mix_channels<count>(job, oscillator, channels.data());
  }
  if constexpr (count > 1) mix_groups<count - 1>(job, oscillator, channels);
}

void mix_and_integrate(const MixJob& job) {
  alignas(64) std::array<double, 2 * block_samples> oscillator;
  widen(job.oscillator, oscillator.size(), oscillator.data());
  mix_groups<(HWY_MAX_BYTES >= 64 ? 8 : 6)>(job, oscillator.data(), job.channels);
}

void weigh_rows(std::span<const std::int32_t> coefficients, const std::int64_t* rows,
                std::span<std::int64_t> sums) {
  const hn::CappedTag<std::int64_t, row_multiple> d;
  const hn::CappedTag<std::int32_t, 2 * row_multiple> halves;
  for (std::size_t lane = 0; lane < sums.size(); lane += hn::Lanes(d)) {
    auto sum = hn::Zero(d);
    const std::int64_t* row = rows + lane;
    for (const std::int32_t coefficient : coefficients) {
      sum = sum + hn::MulEven(hn::BitCast(halves, hn::LoadU(d, row)), hn::Set(halves, coefficient));
      row += sums.size();
    }
    hn::StoreU(sum, d, &sums[lane]);
  }
}

CodeRange code_range(std::span<const std::int16_t> codes) {
  const hn::CappedTag<std::int16_t, 32> d;
  auto lowest = hn::Zero(d);
  auto highest = hn::Zero(d);
  for (; codes.size() >= hn::Lanes(d); codes = codes.subspan(hn::Lanes(d))) {
    const auto some = hn::LoadU(d, codes.data());
    lowest = hn::Min(lowest, some);
    highest = hn::Max(highest, some);
  }
  std::array<std::int16_t, 3 * std::size_t{32}> rest{};
  hn::StoreU(lowest, d, rest.data());
  hn::StoreU(highest, d, &rest[32]);
  std::copy(codes.begin(), codes.end(), &rest[64]);
  const auto [low, high] = std::minmax_element(rest.begin(), rest.end());
  return {*low, *high};
}

}  // namespace mbrx::cmodel::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mbrx::cmodel::kernels {

HWY_EXPORT(oscillate);
HWY_EXPORT(widen_block);
HWY_EXPORT(mix_and_integrate);
HWY_EXPORT(weigh_rows);
HWY_EXPORT(code_range);

void oscillate(std::uint64_t phase, std::uint64_t tuning, std::span<std::int32_t> out) {
  HWY_DYNAMIC_DISPATCH(oscillate)(phase, tuning, out);
}

void widen_block(const AdcFrame& frame, std::size_t first_sample, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(widen_block)(frame, first_sample, out);
}

void mix_and_integrate(const MixJob& job) { HWY_DYNAMIC_DISPATCH(mix_and_integrate)(job); }

void weigh_rows(std::span<const std::int32_t> coefficients, const std::int64_t* rows,
                std::span<std::int64_t> sums) {
  HWY_DYNAMIC_DISPATCH(weigh_rows)(coefficients, rows, sums);
}

}  // namespace mbrx::cmodel::kernels

mbrx::cmodel::CodeRange mbrx::cmodel::code_range(std::span<const std::int16_t> codes) {
  using namespace kernels;
  return HWY_DYNAMIC_DISPATCH(code_range)(codes);
}
#endif
