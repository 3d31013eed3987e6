#pragma once

#include <fmt/core.h>

#include "mbrx/bench/json.hpp"

namespace mbrx::cli {

using bench::Json;

inline void print_json(const Json& result) { fmt::print("{}\n", bench::dump(result, 2)); }

}  // namespace mbrx::cli
