#include "mbrx/cmodel/fir.hpp"

namespace mbrx::cmodel {

std::optional<Round::Result> Fir::step(std::int32_t sample) {
  history_.pop_back();
  history_.push_front(sample);
  if (++inputs_ % parameters_.decimation != 0) return std::nullopt;

  std::int64_t sum = 0;
  for (std::size_t k = 0; k < history_.size(); ++k) {
    sum += std::int64_t{parameters_.coefficients[k]} * history_[k];
  }
  return parameters_.round(sum);
}

}  // namespace mbrx::cmodel
