#pragma once

#include <optional>
#include <string_view>

namespace mbrx {

/// A finite decimal number that fills the whole text, in any locale.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// Reads `49000`, `49k`, `49kHz` or `0.5 MHz`. Throws InputError.
[[nodiscard]] double parse_frequency_hz(std::string_view text);

}  // namespace mbrx
