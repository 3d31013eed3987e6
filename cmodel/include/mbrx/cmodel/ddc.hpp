#pragma once

#include <optional>
#include <vector>

#include "mbrx/cmodel/cic.hpp"
#include "mbrx/cmodel/fir.hpp"
#include "mbrx/cmodel/nco.hpp"
#include "mbrx/cmodel/types.hpp"

namespace mbrx::cmodel {

/// The last filter as mbrx_decimator makes it for this format.
[[nodiscard]] Fir last_fir(const Format& format);

/// Reference model of one channel of mbrx_decimator, with its integrators.
class Decimator {
 public:
  /// What each stage gave for one input, if anything.
  struct Outputs {
    std::optional<Iq> cic;
    std::optional<Iq> fir1;
    std::optional<Envelope> fir2;
  };

  Decimator() : Decimator(Format{}) {}
  explicit Decimator(const Format& format) : i_{Cic(format), Fir(fir1), last_fir(format)}, q_(i_) {}

  Outputs step(std::int64_t i, std::int64_t q);
  Outputs step(Iq mixed) { return step(mixed.i, mixed.q); }

 private:
  struct Lane {
    Cic cic;
    Fir first;
    Fir second;
  };
  Lane i_;
  Lane q_;
};

/// Reference model of mbrx_ddc, a sample at a time. A new one is as the core is after reset.
/// Channels and oscillators count from 0.
class Ddc {
 public:
  struct Parameters {
    std::size_t channels = 18;
    std::size_t oscillators = 3;
    Format format;
  };

  /// Every word that one sample gave rise to.
  struct Trace {
    std::vector<Iq> oscillators;
    std::vector<Product> mixed;
    std::vector<Decimator::Outputs> decimated;
  };

  /// Throws std::invalid_argument for parameters that would stop the core's elaboration.
  explicit Ddc(const Parameters& parameters);

  // Each is as if its port had this value from the next sample on.
  void tune(std::size_t oscillator, std::uint64_t tuning) { ncos_.at(oscillator).tune(tuning); }
  void set_source(std::size_t channel, std::size_t source) { sources_.at(channel) = source; }

  /// Sets the phase of the next sample.
  void load(std::size_t oscillator, std::uint64_t phase) { ncos_.at(oscillator).load(phase); }

  /// Takes one code for each channel.
  const Trace& step(std::span<const std::int16_t> codes);

 private:
  std::vector<Decimator> decimators_;
  std::vector<Nco> ncos_;
  std::vector<std::size_t> sources_;
  Trace trace_;
};

}  // namespace mbrx::cmodel
