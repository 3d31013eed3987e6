// The inner loops of VectorReceiver. Each is exact, so every SIMD target gives the same result.
#pragma once

#include "mbrx/cmodel/cic.hpp"
#include "mbrx/cmodel/fir.hpp"
#include "mbrx/cmodel/types.hpp"

namespace mbrx::cmodel::kernels {

/// Samples that are integrated in doubles before the sums move to integers. A product is under
/// 2^28 and the fourth integrator adds C(153, 4) < 2^25 of them, so doubles hold it exactly.
inline constexpr std::size_t block_samples = 150;

/// A value for each lane: 2c is I of channel c, and 2c + 1 its Q.
template <class Value>
struct alignas(64) Lanes : std::array<Value, 2 * spec::max_channels> {};

using Row = Lanes<std::int64_t>;

/// One generator, and the channels that are mixed with it.
struct Oscillator {
  std::uint64_t tuning = 0;
  std::uint64_t phase = 0;  ///< at the first sample of the frame
  std::size_t users = 0;
  std::array<std::size_t, spec::max_channels> channels{};
};

struct CicState {
  std::array<Lanes<std::uint64_t>, Cic::order> integrators{};
  std::array<Lanes<std::uint64_t>, Cic::order> combs{};
};

/// Mixes 300 samples from `first_sample` on, and gives the CIC's result for them.
void mix_and_decimate(const AdcFrame& frame, std::size_t first_sample,
                      const PerGenerator<Oscillator>& oscillators, CicState& state, Row& result);

/// An FIR filter's result for its newest rows, newest first. Returns a bit for each saturated lane.
std::uint64_t filter(const Fir::Parameters& fir, const Row* rows, std::size_t lanes, Row& result);

}  // namespace mbrx::cmodel::kernels
