#pragma once

#include <deque>
#include <vector>

#include "mbrx/cmodel/ddc.hpp"

namespace mbrx::sim {

/// Tells whether a run's envelopes put every tap of both FIRs to the test. A tap counts as reached
/// once some envelope would have been different without it.
class TapReach {
 public:
  explicit TapReach(std::size_t channels, const cmodel::Format& format = {});

  /// Takes what each channel gave for a sample, for every sample.
  void add(std::span<const cmodel::Decimator::Outputs> decimated) {
    if (decimated.front().cic) add_cic_results(decimated);
  }
  /// The filters have been cleared.
  void restart();
  /// From now on the envelopes are compared in full, and so they count.
  void begin_counting() { counting_ = true; }

  [[nodiscard]] std::size_t taps_left() const { return left_.size(); }

 private:
  using Inputs = std::deque<std::int32_t>;

  void add_cic_results(std::span<const cmodel::Decimator::Outputs> decimated);
  [[nodiscard]] std::int32_t envelope(const Inputs& inputs, std::size_t without_tap) const;

  cmodel::Round last_round_;
  std::vector<std::int32_t> taps_;  // the first filter's, then the second's
  std::vector<std::size_t> left_;
  std::vector<Inputs> lanes_;
  bool counting_ = false;
};

}  // namespace mbrx::sim
