// Options that several commands share, as typed, and what they come to.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mbrx/driver/settings.hpp"
#include "mbrx/driver/transport.hpp"
#include "mbrx/sim/scenario.hpp"

namespace mbrx::cli {

struct GeneratorOptions {
  std::vector<std::string> frequencies;
  std::vector<int> map;
  std::vector<double> currents_ma;
  int word_bits = 24;
  bool not_a_person = false;

  /// Throws InputError for whatever is wrong on any board.
  void check() const;

  /// Generators that were given no frequency are off. Throws InputError.
  [[nodiscard]] Settings settings(std::size_t channels) const;
};

struct DeviceOptions {
  std::string name = "ftdi";
  std::string scenario;
  std::optional<std::size_t> channels;
  std::string trace;
  std::string record;
  std::optional<std::size_t> threads;
};

struct Device {
  std::unique_ptr<Transport> transport;
  sim::Scenario scenario;  ///< empty, and without a fixture, unless simulated
};

/// Refuses to let any of `outputs`, which the command will write, be a file that the device uses.
[[nodiscard]] Device open_device(const DeviceOptions& options,
                                 const std::vector<std::string>& outputs = {});

/// "model, simulated" or "ftdi:FT1234, hardware".
[[nodiscard]] std::string describe(const DeviceLabel& label);

/// Throws InputError if integer words are asked for at a rate that has none.
void check_raw_rate(bool raw, int rate_hz);

/// The number of rows in a run of this length. Throws InputError.
[[nodiscard]] std::int64_t rows_in(double seconds, int rate_hz);

}  // namespace mbrx::cli
