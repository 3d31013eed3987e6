#pragma once

#include "mbrx/cmodel/round.hpp"
#include "mbrx/cmodel/types.hpp"

namespace mbrx::cmodel {

/// Reference model of mbrx_sine: 131071 sin(2π (phase + ½) / 2^24), from a table and its slopes.
class Sine {
 public:
  static constexpr int slope_bits = 11;
  using Table = std::array<std::uint32_t, 1024>;

  /// Each entry is a value with 4 guard bits, above a slope with 3.
  [[nodiscard]] static const Table& quarter_wave();

  [[nodiscard]] std::int32_t operator()(std::uint32_t phase) const;

 private:
  const Table* table_ = &quarter_wave();
};

/// Reference model of mbrx_nco.
class Nco {
 public:
  Nco() = default;
  Nco(std::uint64_t tuning, std::uint64_t phase) : tuning_(tuning), phase_(phase) {}

  /// The conjugate carrier (cos, -sin) for this sample; then moves on to the next.
  Iq step();

  /// Changes the step after the next sample, and keeps the phase.
  void tune(std::uint64_t tuning) { tuning_ = tuning; }
  /// Sets the next sample's phase.
  void load(std::uint64_t phase) { phase_ = phase; }

 private:
  Sine sine_;
  std::uint64_t tuning_ = 0;
  std::uint64_t phase_ = 0;
};

/// mbrx_drive with plain rounding: a carrier's nearest DAC code, `amplitude` being 16 times the
/// peak. Drives, in shaper.hpp, is the whole model.
struct Drive {
  static constexpr Round round{21, 14};

  std::uint32_t amplitude;

  [[nodiscard]] constexpr std::int32_t operator()(std::int32_t carrier) const {
    return round(std::int64_t{carrier} * amplitude).value;
  }
};

}  // namespace mbrx::cmodel
