// What a file says of its making.
#pragma once

#include <string>
#include <string_view>

namespace mbrx {

[[nodiscard]] std::string_view version();

/// As 2026-01-31T12:00:00Z.
[[nodiscard]] std::string utc_now();

}  // namespace mbrx
