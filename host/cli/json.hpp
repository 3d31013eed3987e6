#pragma once

#include <fmt/core.h>

#include <nlohmann/json.hpp>

namespace mbrx::cli {

using Json = nlohmann::ordered_json;

/// A file's name need not be UTF-8, and must not cost a finished run its result.
inline void print_json(const Json& result) {
  fmt::print("{}\n", result.dump(2, ' ', false, Json::error_handler_t::replace));
}

}  // namespace mbrx::cli
