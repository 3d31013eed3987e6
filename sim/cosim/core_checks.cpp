// What each build of the core is put through.
#include <fmt/core.h>

#include <bit>

#include "core_bench.hpp"
#include "mbrx/sim/stimulus.hpp"
#include "mbrx_core_builds.hpp"

namespace mbrx::sim {
namespace {

class CoreExercise {
 public:
  CoreExercise(const CoreBuild& build, Scoreboard& scoreboard, const RunOptions& options)
      : format_(build.parameters.format),
        scoreboard_(scoreboard),
        dice_(~options.seed),
        core_(build, scoreboard, options),
        codes_(build.parameters.channels) {
    retune();
  }

  /// A sample on every clock, which is as fast as the filters may be asked to work.
  void steady() {
    reach_every_tap([this] { loud_sample(); });
  }

  /// Gaps of any length, and settings, phases and resets at any time.
  void gaps() {
    const std::size_t frame = format_.frame_samples();
    const auto step = [&] {
      if (dice_.one_in(frame)) retune();
      if (dice_.one_in(frame)) load();
      std::size_t clocks = dice_.one_in(2 * frame) ? dice_.below(frame) : 0;
      while (dice_.one_in(4)) ++clocks;
      for (; clocks > 0; --clocks) core_.gap();
      loud_sample();
    };
    // Resets on each of the clocks that a sample takes to the CIC's output, and then anywhere.
    for (std::size_t run = 0; run < 36; ++run) {
      const std::size_t samples = run < 32 ? format_.cic_ratio - 1 : frame + dice_.below(frame);
      for (std::size_t n = 0; n < samples; ++n) step();
      for (std::size_t n = 0; n < run; ++n) core_.gap();
      if (run % 2 == 0) load();
      core_.reset();
    }
    reach_every_tap(step);
  }

  /// Full-scale codes with the signs of the impulse response, on a constant oscillator: the largest
  /// sums that the CIC and the FIRs can meet. The last result saturates.
  void worst_case() {
    std::ranges::fill(core_.tunings, 0);
    const std::size_t frames = spec::settling_frames + 1;
    for (std::size_t left = frames * format_.frame_samples(); left-- > 0;) {
      const std::size_t age = left * cmodel::Cic::decimation / format_.cic_ratio;
      const bool positive = age < impulse_response().size() && impulse_response()[age] > 0;
      for (std::size_t c = 0; c < codes_.size(); ++c) codes_[c] = rail(positive != (c % 2 == 0));
      core_.sample(codes_);
    }
    core_.drain();
  }

 private:
  [[nodiscard]] std::int16_t rail(bool positive) const {
    const int limit = 1 << (format_.adc_bits - 1);
    return static_cast<std::int16_t>(positive ? limit - 1 : -limit);
  }

  void retune() {
    for (std::uint64_t& tuning : core_.tunings) tuning = dice_.bits(spec::phase_bits);
    // Also the numbers that fit the port, but name no oscillator.
    const std::size_t numbers = std::max<std::size_t>(std::bit_ceil(core_.tunings.size()), 2);
    for (std::size_t& source : core_.sources) source = dice_.below(numbers);
  }

  void load() {
    std::vector<std::uint64_t> phases(core_.tunings.size());
    for (std::uint64_t& phase : phases) phase = dice_.bits(spec::phase_bits);
    core_.load(phases);
  }

  /// Codes of any size, whose signs follow the channel's oscillator at some angle.
  void loud_sample() {
    for (std::size_t c = 0; c < codes_.size(); ++c) {
      const std::size_t oscillator = std::min(core_.sources[c], core_.tunings.size() - 1);
      const std::uint64_t eighths = (core_.phase(oscillator) >> (spec::phase_bits - 3)) + 2 * c + 1;
      const int size =
          dice_.bits<int>(format_.adc_bits - 1) | dice_.bits<int>(format_.adc_bits - 1);
      codes_[c] = static_cast<std::int16_t>(eighths % 8 < 4 ? size : ~size);
    }
    core_.sample(codes_);
  }

  /// Ends on a frame's last sample, whose results must come without any more input.
  template <class Step>
  void reach_every_tap(Step step) {
    core_.reach().begin_counting();
    std::uint64_t frame = 0;
    for (; frame < 5000 && core_.reach().taps_left() != 0; ++frame) {
      for (std::size_t n = 0; n < format_.frame_samples(); ++n) step();
    }
    core_.drain();
    scoreboard_.compare(Block::fir2, 0, frame, "taps never reached",
                        static_cast<std::int64_t>(core_.reach().taps_left()), 0);
  }

  cmodel::Format format_;
  Scoreboard& scoreboard_;
  Dice dice_;
  CoreBench core_;
  std::vector<std::int16_t> codes_;
};

}  // namespace

std::vector<Check> core_checks(const std::vector<CoreBuild>& builds) {
  std::vector<Check> checks;
  for (const CoreBuild& build : builds) {
    for (const auto& [name, body] : {std::pair{"steady", &CoreExercise::steady},
                                     {"gaps", &CoreExercise::gaps},
                                     {"worst case", &CoreExercise::worst_case}}) {
      const auto run = [build, body = body](Scoreboard& scoreboard, const RunOptions& options) {
        (CoreExercise(build, scoreboard, options).*body)();
      };
      checks.push_back(
          {fmt::format("{}-bit core {}", build.parameters.format.adc_bits, name), run});
    }
  }
  return checks;
}

std::vector<Check> core_checks() { return core_checks(std::vector<CoreBuild>{MBRX_CORE_BUILDS}); }

}  // namespace mbrx::sim
