#pragma once

#include <fmt/core.h>

#include "console.hpp"
#include "mbrx/bench/json.hpp"

namespace mbrx::cli {

using bench::Json;

/// Adds the warnings that have been given.
inline void print_json(Json result) {
  result["warnings"] = warnings();
  fmt::print("{}\n", bench::dump(result, 2));
}

}  // namespace mbrx::cli
