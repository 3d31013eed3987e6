#pragma once

#include <vector>

#include "mbrx/cmodel/ddc.hpp"

namespace mbrx::cmodel {

/// The instrument's signal path: a Ddc, tuned as mbrx_sequencer tunes it. VectorReceiver gives the
/// same words much faster.
class Receiver {
 public:
  /// Every word that one sample gave rise to.
  struct Trace {
    PerGenerator<Iq> oscillators;
    std::vector<Iq> mixed;
    std::vector<Decimator::Outputs> decimated;
  };

  /// `first_sample` is the time, in samples, of the first input.
  explicit Receiver(std::size_t channels, std::uint64_t first_sample = 0);

  /// Takes effect with the next sample. Each oscillator's phase becomes its tuning times the time.
  void tune(const Settings& settings);

  /// Takes one code for each channel.
  const Trace& step(std::span<const std::int16_t> codes);

  /// Takes whole samples of interleaved codes, and appends each finished frame's envelopes.
  void process(std::span<const std::int16_t> codes, std::vector<Envelope>& envelopes);

 private:
  std::uint64_t time_;
  Ddc ddc_;
  Trace trace_;
};

/// Throws std::invalid_argument unless a build can have this many channels.
std::size_t checked_channels(std::size_t channels);

/// Throws std::invalid_argument if a channel's source is no generator.
void check_sources(const Settings& settings);

}  // namespace mbrx::cmodel
