#pragma once

#include <vector>

#include "mbrx/cmodel/shaper.hpp"

namespace mbrx::sim {

/// The generators' DAC words in one frame. They alone in a front end depend on the frames before.
class Dacs {
 public:
  /// Makes the frame that follows `before`, which may be this one. Frame 0 follows nothing.
  void step(const Dacs& before, const cmodel::FrameDrive& drive);

  /// Puts a word in place of the bit-accurate one, and says whether they differ.
  bool replace_word(std::size_t generator, std::size_t sample, int word);

 private:
  friend class Reconstruction;

  struct Output {
    std::uint32_t amplitude = 0;
    std::vector<std::int32_t> oscillator;  ///< cos and -sin of each sample in turn
    /// Each word less its unrounded value, in codes. The frame begins at `history`.
    std::vector<float> errors;
    std::size_t history = 0;
  };

  cmodel::Drives drives_;
  cmodel::PerGenerator<Output> outputs_;
};

}  // namespace mbrx::sim
