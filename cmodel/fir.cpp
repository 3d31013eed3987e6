#include "mbrx/cmodel/fir.hpp"

namespace mbrx::cmodel {

void Fir::scale(std::int64_t numerator, std::int64_t denominator) {
  for (std::int32_t& tap : coefficients_) {
    const std::int64_t half = (tap < 0 ? -denominator : denominator) / 2;
    tap = static_cast<std::int32_t>((tap * numerator + half) / denominator);
  }
}

std::optional<Round::Result> Fir::step(std::int32_t sample) {
  history_.pop_back();
  history_.push_front(sample);
  if (++inputs_ % decimation_ != 0) return std::nullopt;

  std::int64_t sum = 0;
  for (std::size_t k = 0; k < history_.size(); ++k) {
    sum += std::int64_t{coefficients_[k]} * history_[k];
  }
  return round_(sum);
}

}  // namespace mbrx::cmodel
