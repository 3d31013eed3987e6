#include "kernels.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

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

constexpr std::size_t block_sums = 2 * Cic::order;  // I and Q of each integrator in turn
constexpr std::size_t strip_samples = 50;           // keeps the converted codes in the L1 cache
using Doubles = hn::CappedTag<double, block_sums>;

/// Keeps a value in a register and hides it from the optimiser, whose ideas for these loops
/// (hoisting, indexed addresses, vectorised table look-ups) all make them slower.
template <class Value>
HWY_INLINE void pin(Value& value) {
  asm volatile("" : "+r"(value));
}

// ---- The oscillators ----

/// Sine's table entries for cos and sin side by side, over half a turn. Each value is moved back to
/// the start of its entry, and has the half step for rounding added.
const std::array<std::array<std::uint32_t, 2>, 2048>& entry_pairs() {
  static const auto pairs = [] {
    Sine::Table table = Sine::quarter_wave();
    for (std::uint32_t& entry : table)
      entry += (8 - entry % (1 << Sine::slope_bits)) << Sine::slope_bits;
    std::array<std::array<std::uint32_t, 2>, 2048> result{};
    for (std::size_t i = 0; i < table.size(); ++i) {
      result[i] = result[2047 - i] = {table[1023 - i], table[i]};
    }
    return result;
  }();
  return pairs;
}

/// Sine, on 32-bit lanes with the phase at the top. Dropping the correction's low bits first cannot
/// change the rounding.
template <class D, class V>
HWY_INLINE V sine(D d, V entry, V phase) {
  const hn::RebindToUnsigned<D> du;
  const V position_bits = hn::Set(d, 0x1FFE);
  const V rising = hn::OrAnd(hn::Set(d, 1), hn::ShiftRight<7>(phase), position_bits);
  const V from_start =
      hn::IfThenElse(hn::TestBit(phase, hn::Set(d, 1 << 30)), rising ^ position_bits, rising);
  const V slope = entry & hn::Set(d, (1 << Sine::slope_bits) - 1);
  const V value = hn::BitCast(d, hn::ShiftRight<Sine::slope_bits>(hn::BitCast(du, entry)));
  const V magnitude = hn::ShiftRight<4>(value + hn::ShiftRight<12>(slope * from_start));
  return hn::IfThenElse(phase < hn::Zero(d), hn::Neg(magnitude), magnitude);
}

void oscillate(std::uint64_t phase, std::uint64_t tuning, Carrier& carrier) {
  // At the top of 64 bits, a phase wraps by itself.
  const std::uint64_t first = phase << 16;
  const std::uint64_t step = tuning << 16;

  // The words are table entries first, and then sines. Looking up a little ahead in the same loop
  // keeps scalar and vector units busy together. Gathers would be slower on many processors.
  constexpr std::size_t group = 16;
  const auto& pairs = entry_pairs();
  std::uint64_t doubled = 2 * first;
  const auto look_up = [&](std::int32_t* out) HWY_ATTR {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < group; i += 2, doubled += 2 * step) {
      pin(doubled);
      std::memcpy(out + i, &pairs[doubled >> 53], sizeof pairs[0]);
    }
  };
  for (std::size_t i = 0; i < carrier_spare; i += group) look_up(&carrier[i]);

  // Both outputs are sines of a shifted phase: by a quarter turn, and by a half.
  const hn::CappedTag<std::int32_t, group> d;
#if HWY_TARGET == HWY_SCALAR
  for (std::size_t i = 0; i < 2 * spec::frame_samples; ++i) {
    if (i % group == 0) look_up(&carrier[i + carrier_spare]);
    const std::uint64_t shifted = first + i / 2 * step + ((1 + i % 2) << 62);
    carrier[i] = hn::GetLane(
        sine(d, hn::Set(d, carrier[i]), hn::Set(d, static_cast<std::int32_t>(shifted >> 32))));
  }
#else
  const hn::Repartition<std::uint64_t, decltype(d)> wide;
  Buffer<std::uint64_t, group / 2> first_phases;
  for (std::size_t n = 0; n < first_phases.size(); ++n) first_phases[n] = first + n * step;
  auto phases = hn::Load(wide, first_phases.data());
  const auto shifts = hn::BitCast(d, hn::Set(wide, 0x8000'0000'4000'0000));
  for (std::int32_t* words = carrier.data(); words != &carrier[2 * spec::frame_samples];
       words += group) {
    look_up(words + carrier_spare);
    for (std::size_t i = 0; i < group; i += hn::Lanes(d)) {
      const auto shifted = hn::DupOdd(hn::BitCast(d, phases)) + shifts;
      hn::Store(sine(d, hn::Load(d, words + i), shifted), d, words + i);
      phases = phases + hn::Set(wide, step * hn::Lanes(wide));
    }
  }
#endif
}

// ---- Mixing and integrating ----

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
// One shuffle puts each code at the top of a 64-bit lane; the weights take that scale out again.
constexpr double code_scale = 0x1p48;
HWY_INLINE hn::Vec<Doubles> load_codes(const std::int16_t* codes) {
  const hn::RebindToSigned<Doubles> d64;
  const auto bytes =
      hn::Iota(d64, 0) * hn::Set(d64, 0x0202'0000'0000'0000) + hn::Set(d64, 0x0100'8080'8080'8080);
  const auto all = hn::LoadDup128(hn::Repartition<std::int16_t, Doubles>(), codes);
  return hn::ConvertTo(Doubles(), hn::TableLookupBytesOr0(all, bytes));
}
#else
constexpr double code_scale = 1;
HWY_INLINE hn::Vec<Doubles> load_codes(const std::int16_t* codes) {
  const auto narrow = hn::LoadU(hn::Rebind<std::int16_t, Doubles>(), codes);
  return hn::PromoteTo(Doubles(), hn::PromoteTo(hn::Rebind<std::int32_t, Doubles>(), narrow));
}
#endif

/// A strip of codes as doubles. It keeps the frame's layout, with rows of a fixed length so that
/// the addresses in the inner loop are constants.
template <AdcFrame::Layout layout, std::size_t row>
struct Strip {
  static constexpr bool planar = layout == AdcFrame::Layout::planar;
  static constexpr std::size_t channel_step = planar ? row : 1;
  static constexpr std::size_t sample_step = planar ? 1 : row;

  Buffer<double, (planar ? spec::max_channels : strip_samples) * row + 8> codes;

  HWY_INLINE void load(const AdcFrame& frame, std::size_t channels, std::size_t first_sample) {
    const std::int16_t* in = &frame.codes[planar ? first_sample : first_sample * channels];
    std::size_t in_step = planar ? spec::frame_samples : channels;
    // Whole vectors would read past the frame's end, so its last strip is copied first.
    std::array<std::int16_t, 64 * spec::max_channels> copy;
    if (first_sample + strip_samples == spec::frame_samples) {
      copy = {};
      for (std::size_t c = 0; c < channels; ++c) {
        std::copy_n(in + c * (planar ? in_step : strip_samples), strip_samples,
                    &copy[c * strip_samples]);
      }
      in = copy.data();
      if (planar) in_step = strip_samples;
    }
    if constexpr (planar) {
      convert<row>(in, in_step, channels);
    } else if constexpr (row % 8 != 0) {  // the rows are the frame's own, and join up
      convert<strip_samples * row>(in, 0, 1);
    } else {
      channels <= 8 ? convert<8>(in, channels, strip_samples)
                    : convert<row>(in, channels, strip_samples);
    }
  }

  template <std::size_t length>
  HWY_INLINE void convert(const std::int16_t* in, std::size_t in_step, std::size_t rows) {
    for (double* out = codes.data(); rows > 0; --rows, in += in_step, out += row) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < length; i += hn::MaxLanes(Doubles())) {
        hn::Store(load_codes(in + i), Doubles(), out + i);
      }
    }
  }
};

template <std::size_t count>
HWY_INLINE void widen(const std::int32_t* in, Buffer<double, count>& out) {
  const hn::Rebind<std::int32_t, Doubles> narrow;
#pragma GCC unroll 16
  for (std::size_t i = 0; i < count; i += hn::MaxLanes(narrow)) {
    hn::Store(hn::PromoteTo(Doubles(), hn::LoadU(narrow, in + i)), Doubles(), &out[i]);
  }
}

/// How often each sample of a block is counted in each of the block's sums.
constexpr auto weights = [] {
  Buffer<double, block_samples * block_sums> table{};
  std::array<double, Cic::order> impulse_response{1, 1, 1, 1};
  for (std::size_t sample = block_samples; sample-- > 0;) {
    for (std::size_t k = 0; k < block_sums; ++k) {
      table[sample * block_sums + k] = impulse_response[k / 2] / code_scale;
    }
    for (std::size_t k = 1; k < Cic::order; ++k) impulse_response[k] += impulse_response[k - 1];
  }
  return table;
}();

/// What each channel's integrators would hold after a block, had they been empty before it.
using BlockSums = Buffer<double, spec::max_channels * block_sums>;

/// Mixing and integrating is a matrix product: codes times (carrier × weights). This adds one
/// strip's share of some of its columns, for `count` channels.
template <std::size_t count, class Codes>
HWY_INLINE void mix_columns(const Codes& strip, const double* carrier, const double* weight,
                            const std::size_t* channels, double* totals) {
  // Few channels keep even and odd samples apart, or each sum would wait for the last.
  constexpr std::size_t chains = count <= 6 ? 2 : 1;
  constexpr std::size_t unrolled = HWY_MAX_BYTES >= 32 ? 10 : 2;
  const Doubles d;
  hn::Vec<Doubles> sums[2][count];  // NOLINT(modernize-avoid-c-arrays): keeps their attributes
  std::array<const double*, count> codes;
  for (std::size_t c = 0; c < count; ++c) {
    sums[0][c] = hn::Load(d, totals + channels[c] * block_sums);
    sums[1][c] = hn::Zero(d);
    codes[c] = &strip.codes[channels[c] * Codes::channel_step];
  }

#pragma GCC unroll 1
  for (std::size_t done = 0; done < strip_samples; done += unrolled) {
    pin(carrier);
    pin(weight);
    for (const double*& pointer : codes) pin(pointer);
#pragma GCC unroll 10
    for (std::size_t n = 0; n < unrolled; ++n) {
      const auto factor = hn::LoadDup128(d, carrier + 2 * n) * hn::Load(d, weight + n * block_sums);
#pragma GCC unroll 8
      for (std::size_t c = 0; c < count; ++c) {
        auto& sum = sums[n % chains][c];
        sum = hn::MulAdd(hn::Set(d, codes[c][n * Codes::sample_step]), factor, sum);
      }
    }
    carrier += 2 * unrolled;
    weight += unrolled * block_sums;
    for (const double*& pointer : codes) pointer += unrolled * Codes::sample_step;
  }

  for (std::size_t c = 0; c < count; ++c) {
    hn::Store(chains == 2 ? sums[0][c] + sums[1][c] : sums[0][c], d,
              totals + channels[c] * block_sums);
  }
}

/// Takes as many channels at a time as fit the registers, and then the rest.
template <std::size_t count, class Codes>
HWY_INLINE void mix(const Codes& strip, const double* carrier, const double* weight,
                    std::span<const std::size_t> channels, BlockSums& totals) {
  for (; channels.size() >= count; channels = channels.subspan(count)) {
    for (std::size_t column = 0; column < block_sums; column += hn::Lanes(Doubles())) {
      mix_columns<count>(strip, carrier + column % 2, weight + column, channels.data(),
                         &totals[column]);
    }
  }
  if constexpr (count > 1) {
    if (!channels.empty()) mix<count - 1>(strip, carrier, weight, channels, totals);
  }
}

// The loops over lanes from here on are plain, and the compiler vectorises them for each target.

/// Moves the integrators on by a block: what they would do with no input, plus the block's sums.
HWY_INLINE void integrate(const BlockSums& totals, std::size_t lanes, CicState& state) {
  std::array<Lanes<double>, Cic::order> sums;
  for (std::size_t lane = 0; lane < lanes; lane += 2) {
    for (std::size_t k = 0; k < Cic::order; ++k) {
      std::memcpy(&sums[k][lane], &totals[lane * Cic::order + 2 * k], 2 * sizeof(double));
    }
  }

  constexpr std::uint64_t n1 = block_samples;
  constexpr std::uint64_t n2 = n1 * (n1 + 1) / 2;
  constexpr std::uint64_t n3 = n2 * (n1 + 2) / 3;
  auto& [first, second, third, fourth] = state.integrators;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    fourth[lane] += n1 * third[lane] + n2 * second[lane] + n3 * first[lane] +
                    static_cast<std::int64_t>(sums[3][lane]);
    third[lane] += n1 * second[lane] + n2 * first[lane] + static_cast<std::int64_t>(sums[2][lane]);
    second[lane] += n1 * first[lane] + static_cast<std::int64_t>(sums[1][lane]);
    first[lane] += static_cast<std::int64_t>(sums[0][lane]);
  }
}

HWY_INLINE void comb(std::size_t lanes, CicState& state, Row& HWY_RESTRICT result) {
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    // The CIC is read a sample before the block's end, when the last sum lacked the one before it.
    std::uint64_t value = state.integrators[3][lane] - state.integrators[2][lane];
    for (auto& previous : state.combs) value -= std::exchange(previous[lane], value);
    result[lane] = Cic::round.unlimited(static_cast<std::int64_t>(value));
  }
}

/// Whole vectors are cheaper than a remainder. The lanes that this adds hold zeros.
constexpr std::size_t padded(std::size_t lanes) { return (lanes + 7) / 8 * 8; }

template <class Codes>
void mix_blocks(const AdcFrame& frame, std::size_t first_sample,
                const PerGenerator<Oscillator>& oscillators, CicState& state) {
  const std::size_t channels = frame.channels();
  Codes strip;
  PerGenerator<Buffer<double, padded(2 * strip_samples)>> carriers;
  for (std::size_t block = 0; block < Cic::decimation; block += block_samples) {
    BlockSums totals;
    for (std::size_t i = 0; i < padded(2 * channels) * Cic::order; i += hn::Lanes(Doubles())) {
      pin(i);
      hn::Store(hn::Zero(Doubles()), Doubles(), &totals[i]);
    }
    for (std::size_t n = 0; n < block_samples; n += strip_samples) {
      const std::size_t sample = first_sample + block + n;
      for (std::size_t g = 0; g < spec::generators; ++g) {
        if (oscillators[g].users != 0) widen(&oscillators[g].carrier[2 * sample], carriers[g]);
      }
      strip.load(frame, channels, sample);
      for (std::size_t g = 0; g < spec::generators; ++g) {
        mix<8>(strip, carriers[g].data(), &weights[n * block_sums],
               std::span(oscillators[g].channels).first(oscillators[g].users), totals);
      }
    }
    integrate(totals, padded(2 * channels), state);
  }
}

void mix_and_decimate(const AdcFrame& frame, std::size_t first_sample,
                      const PerGenerator<Oscillator>& oscillators, CicState& state, Row& result) {
  using enum AdcFrame::Layout;
  if (frame.layout == planar) {
    mix_blocks<Strip<planar, padded(strip_samples)>>(frame, first_sample, oscillators, state);
  } else if (frame.channels() == 18) {
    mix_blocks<Strip<interleaved, 18>>(frame, first_sample, oscillators, state);
  } else {
    mix_blocks<Strip<interleaved, spec::max_channels>>(frame, first_sample, oscillators, state);
  }
  comb(padded(2 * frame.channels()), state, result);
}

void filter(const Fir::Parameters& fir, const Row* rows, std::size_t lanes, Row& result) {
  const hn::CappedTag<std::int64_t, 8> d;
  const hn::CappedTag<std::int32_t, 16> halves;  // the rows hold 32-bit values
  const std::size_t last = fir.coefficients.size() - 1;
  for (std::size_t lane = 0; lane < lanes; lane += hn::Lanes(d)) {
    const auto term = [&](std::size_t k, std::int32_t coefficient) HWY_ATTR {
      return hn::MulEven(hn::BitCast(halves, hn::Load(d, &rows[k][lane])),
                         hn::Set(halves, coefficient));
    };
    // The filters are symmetric and of odd length.
    auto sum = term(last / 2, fir.coefficients[last / 2]);
#pragma GCC unroll 2
    for (std::size_t k = 0; k < last / 2; ++k) {
      sum = sum + (term(k, fir.coefficients[k]) + term(last - k, fir.coefficients[k]));
    }
    hn::Store(sum, d, &result[lane]);
  }
  const Round round = fir.round;
  for (std::size_t lane = 0; lane < padded(lanes); ++lane)
    result[lane] = round.unlimited(result[lane]);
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
HWY_EXPORT(mix_and_decimate);
HWY_EXPORT(filter);
HWY_EXPORT(code_range);

void oscillate(std::uint64_t phase, std::uint64_t tuning, Carrier& carrier) {
  HWY_DYNAMIC_DISPATCH(oscillate)(phase, tuning, carrier);
}

void mix_and_decimate(const AdcFrame& frame, std::size_t first_sample,
                      const PerGenerator<Oscillator>& oscillators, CicState& state, Row& result) {
  HWY_DYNAMIC_DISPATCH(mix_and_decimate)(frame, first_sample, oscillators, state, result);
}

void filter(const Fir::Parameters& fir, const Row* rows, std::size_t lanes, Row& result) {
  HWY_DYNAMIC_DISPATCH(filter)(fir, rows, lanes, result);
}

}  // namespace mbrx::cmodel::kernels

mbrx::cmodel::CodeRange mbrx::cmodel::code_range(std::span<const std::int16_t> codes) {
  using namespace kernels;
  return HWY_DYNAMIC_DISPATCH(code_range)(codes);
}
#endif
