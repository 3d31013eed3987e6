#pragma once

#include <string>
#include <string_view>

namespace mbrx {

/// UTF-8 text with a space for each control character, which a terminal would obey and not show.
[[nodiscard]] std::string printable(std::string_view text);

}  // namespace mbrx
