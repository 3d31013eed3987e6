#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "mbrx/cmodel/round.hpp"
#include "mbrx/spec/filters.hpp"

namespace mbrx::cmodel {

/// Reference model of one lane of mbrx_fir. Input from before the first counts as 0.
class Fir {
 public:
  struct Parameters {
    std::span<const std::int32_t> coefficients;
    std::size_t decimation;
    Round round;
  };

  explicit Fir(const Parameters& parameters)
      : coefficients_(parameters.coefficients.begin(), parameters.coefficients.end()),
        decimation_(parameters.decimation),
        round_(parameters.round),
        history_(coefficients_.size()) {}

  /// Multiplies each coefficient by this fraction, and rounds it.
  void scale(std::int64_t numerator, std::int64_t denominator);
  [[nodiscard]] std::span<const std::int32_t> coefficients() const { return coefficients_; }
  [[nodiscard]] Round round() const { return round_; }

  /// Gives a result for every `decimation`-th input.
  std::optional<Round::Result> step(std::int32_t sample);

 private:
  std::vector<std::int32_t> coefficients_;
  std::size_t decimation_;
  Round round_;
  std::deque<std::int32_t> history_;  // newest first
  std::size_t inputs_ = 0;
};

// The instrument's.
inline constexpr Fir::Parameters fir1{
    spec::fir1_coefficients, spec::fir1_decimation, {spec::fir1_shift, 32}};
inline constexpr Fir::Parameters fir2{
    spec::fir2_coefficients, spec::fir2_decimation, {spec::fir2_shift, 24}};

}  // namespace mbrx::cmodel
