// The bench's results as JSON; docs/bench.md describes the layout.
#pragma once

#include <nlohmann/json.hpp>

#include "mbrx/bench/calibration.hpp"

namespace mbrx::bench {

using Json = nlohmann::ordered_json;

[[nodiscard]] Json to_json(const Result& result);
[[nodiscard]] Json to_json(const BoardId& board);
[[nodiscard]] Json to_json(const Settings& settings);

/// Sets `key`, and `key` with the endings _uncertainty, _floor, _below_floor and _spoilt.
void put(Json& object, std::string_view key, const std::optional<Figure>& figure);

[[nodiscard]] Json to_json(const Calibration& calibration);
/// Throws InputError or Json::exception.
[[nodiscard]] Calibration calibration_from_json(const Json& json);

/// Throws InputError unless it is one, from `low` to `high`.
[[nodiscard]] std::int64_t whole_number(const Json& json, std::int64_t low, std::int64_t high);

/// Turns what `action` throws into an InputError that names the file, as "the calibration" or so.
void explain_failures(const std::filesystem::path& path, std::string_view what,
                      const std::function<void()>& action);
void read_json(const std::filesystem::path& path, std::string_view what,
               const std::function<void(Json)>& use);

/// These throw Json::exception. Nesting deeper than any of our files' is left out.
[[nodiscard]] Json parse_json(const std::string& text);
[[nodiscard]] BoardId board_from_json(const Json& json);
[[nodiscard]] Settings settings_from_json(const Json& json);

/// A name need not be UTF-8, and must not cost a finished run its result.
[[nodiscard]] std::string dump(const Json& json, int indent = -1);

}  // namespace mbrx::bench
