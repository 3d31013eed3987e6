// What can be known from the settings alone to be amiss. Each warning is a sentence that ends with
// its remedy.
#pragma once

#include <optional>
#include <string>

#include "mbrx/driver/settings.hpp"

namespace mbrx {

/// Tones that will pass the filters at this rate of rows, on channels whose generator is on.
[[nodiscard]] std::vector<std::string> stray_tones(const Settings& settings, int rate_hz);

/// The driver holds each generator to the limit for a person, but all three may flow through one.
[[nodiscard]] std::optional<std::string> total_current_warning(const Settings& settings);

inline constexpr const char* plain_dac_warning =
    "the DAC words are rounded plainly, which leaves lines beside each carrier and a gain error: "
    "use a bitstream of design 0.2 or later, leave out --plain-dac, and renew any calibration";

}  // namespace mbrx
