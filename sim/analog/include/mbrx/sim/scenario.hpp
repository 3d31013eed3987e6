// What is connected to a simulated board. docs/scenarios.md describes the file.
#pragma once

#include <complex>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "mbrx/sim/recording.hpp"

namespace mbrx::sim {

/// The signal-to-noise ratio of a 12-bit ADC that only quantises.
inline constexpr double ideal_adc_snr_db = 74.0081;

struct Load {
  std::complex<double> fixed_ohm;
  std::shared_ptr<const Recording> recording;  ///< adds to the resistance

  [[nodiscard]] std::complex<double> impedance_ohm(double time_s) const {
    return fixed_ohm + (recording ? recording->at(time_s) : 0);
  }
};

struct Channel {
  Load load;
  /// The generator, from 1, whose current the load carries. By default, the one it is mapped to.
  std::optional<std::size_t> generator;
};

/// Adds a share of one channel's load voltage to another's input.
struct Leak {
  std::size_t from;
  std::size_t to;
  std::complex<double> gain;
};

/// A pulse on the marker input.
struct Marker {
  double time_s;
  double length_s;
};

struct Scenario {
  std::uint64_t seed = 1;
  double adc_snr_db = 70;
  std::map<std::size_t, Channel> channels;  ///< by number; the others are shorted
  std::vector<Leak> leaks;
  std::vector<Marker> markers;
  std::vector<std::filesystem::path> files;  ///< all that were read to make it
};

/// Throws InputError, naming file and line.
[[nodiscard]] Scenario read_scenario(const std::filesystem::path& path);

}  // namespace mbrx::sim
