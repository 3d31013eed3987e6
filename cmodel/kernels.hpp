// The inner loops of VectorReceiver. Each is exact, so every SIMD target gives the same result.
#pragma once

#include "mbrx/cmodel/cic.hpp"
#include "mbrx/cmodel/types.hpp"

namespace mbrx::cmodel::kernels {

/// Samples that are integrated in doubles before the sums move to integers. A product is under
/// 2^28 and the fourth integrator adds C(153, 4) < 2^25 of them, so doubles hold it exactly.
inline constexpr std::size_t block_samples = 150;

/// Doubles that describe one channel's block: I and Q of each integrator in turn.
inline constexpr std::size_t block_sums = 2 * Cic::order;

/// Lanes of an FIR row come in multiples of this.
inline constexpr std::size_t row_multiple = 8;

/// Fills `out` with cos and -sin of each sample in turn. Its size is a multiple of 16.
void oscillate(std::uint64_t phase, std::uint64_t tuning, std::span<std::int32_t> out);

/// Converts one block of every channel, keeping the frame's layout.
void widen_block(const AdcFrame& frame, std::size_t first_sample, std::span<double> out);

/// One block of the channels that share an oscillator.
struct MixJob {
  const std::int32_t* oscillator;
  const double* codes;
  std::size_t channel_stride;
  std::size_t sample_stride;
  std::span<const std::size_t> channels;
  double* sums;  ///< block_sums for every channel of the receiver
};

/// What each channel's integrators would hold after the block, had they been empty before it.
void mix_and_integrate(const MixJob& job);

/// sums[lane] = Σ coefficients[k] · rows[k][lane], the rows holding 32-bit values.
void weigh_rows(std::span<const std::int32_t> coefficients, const std::int64_t* rows,
                std::span<std::int64_t> sums);

}  // namespace mbrx::cmodel::kernels
