#pragma once

#include <vector>

namespace mbrx::sim {

/// A sampled signal made continuous by band-limited interpolation, true to 0.4 of its rate.
/// Before its first sample and after its last, it holds that value.
class Recording {
 public:
  /// There must be at least one sample.
  Recording(std::vector<double> samples, double rate_hz)
      : samples_(std::move(samples)), rate_hz_(rate_hz) {}

  [[nodiscard]] double at(double time_s) const;
  [[nodiscard]] double duration_s() const {
    return static_cast<double>(samples_.size()) / rate_hz_;
  }

 private:
  std::vector<double> samples_;
  double rate_hz_;
};

}  // namespace mbrx::sim
