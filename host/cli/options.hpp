// Options that several commands share, as typed, and what they come to.
#pragma once

#include "mbrx/options/options.hpp"

namespace mbrx::cli {

using options::Device;
using options::DeviceOptions;
using options::GeneratorOptions;
using options::identify;

/// As open_named_device(), with remarks on the scenario.
[[nodiscard]] Device open_device(const DeviceOptions& options,
                                 const std::vector<std::string>& outputs = {});

/// "model, simulated" or "ftdi:FT1234, hardware".
[[nodiscard]] std::string describe(const DeviceLabel& label);

/// Throws InputError if integer words are asked for at a rate that has none.
void check_raw_rate(bool raw, int rate_hz);

/// The number of rows in a run of this length. Throws InputError.
[[nodiscard]] std::int64_t rows_in(double seconds, int rate_hz);

/// The names given, or the default ones. Throws InputError unless there is one for each channel.
[[nodiscard]] std::vector<std::string> sites_for(const std::vector<std::string>& names,
                                                 std::size_t channels);

}  // namespace mbrx::cli
