#pragma once

#include <deque>

#include "dice.hpp"
#include "mbrx/sim/core.hpp"
#include "mbrx/sim/tap_reach.hpp"
#include "scoreboard.hpp"

namespace mbrx::sim {

/// One build of the core beside its model, with each block's output compared. Whenever the core
/// should ignore an input, that input is random.
class CoreBench {
 public:
  CoreBench(const CoreBuild& build, Scoreboard& scoreboard, const RunOptions& options);

  /// A clock with a sample.
  void sample(std::span<const std::int16_t> codes);
  /// A clock without one.
  void gap();
  /// One clock of reset, whatever is still under way.
  void reset();
  /// Waits for the last results, and checks that none is missing.
  void drain();

  /// Gives the sample after the next clock these phases.
  void load(std::vector<std::uint64_t> phases) { loading_ = std::move(phases); }

  /// The next sample's.
  [[nodiscard]] std::uint64_t phase(std::size_t oscillator) const { return phases_[oscillator]; }
  [[nodiscard]] TapReach& reach() { return reach_; }

  // For the next sample.
  std::vector<std::uint64_t> tunings;
  std::vector<std::size_t> sources;

 private:
  struct Word {
    std::int64_t i, q;
    bool saturated = false;
  };
  struct Stream {
    Block block;
    std::size_t lanes;
    int bits;
    std::deque<Word> expected;
    std::uint64_t seen = 0;
  };
  struct Sample {
    std::vector<std::int16_t> codes;
    std::vector<std::size_t> sources;
  };

  void clock(bool valid);
  void predict(std::span<const std::int16_t> codes);
  void watch();
  Word compare(Stream& stream, std::int64_t i, std::int64_t q);
  void compare_tagged(Stream& stream, const Port& port);

  CoreBuild build_;
  Scoreboard& scoreboard_;
  Dice dice_;
  CorePins rtl_;
  cmodel::Ddc model_;
  TapReach reach_;
  Stream nco_, mixer_, cic_, fir1_, fir2_;
  std::vector<std::uint64_t> phases_, loading_;
  std::vector<Sample> converting_;  // a ring, for ADC_LATENCY
  std::uint64_t clocks_ = 0, valid_history_ = 0;
};

}  // namespace mbrx::sim
