#pragma once

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <vector>

#include "mbrx/base/error.hpp"

namespace mbrx::sim {

/// One table of a TOML file, read strictly: each error names its file and line.
class Section {
 public:
  using Keys = std::initializer_list<std::string_view>;

  /// Refuses any key but those given.
  Section(const toml::table& table, std::string name, Keys keys)
      : table_(&table), name_(std::move(name)) {
    for (const auto& [key, value] : table) {
      if (std::find(keys.begin(), keys.end(), key.str()) != keys.end()) continue;
      fail_at(key.source(), fmt::format("unknown key '{}' in {}; its keys are {}", key.str(), name_,
                                        fmt::join(keys, ", ")));
    }
  }

  [[nodiscard]] bool has(std::string_view key) const { return table_->contains(key); }

  /// In each of these, a key without a fallback must be present.
  [[nodiscard]] double number(std::string_view key, double low, double high,
                              std::optional<double> fallback = {}) const {
    return in_range(key, "a number", low, high, fallback);
  }
  [[nodiscard]] std::int64_t integer(std::string_view key, std::int64_t low, std::int64_t high,
                                     std::optional<std::int64_t> fallback = {}) const {
    return in_range(key, "a whole number", low, high, fallback);
  }
  [[nodiscard]] std::string text(std::string_view key) const {
    const auto value = required(key).value<std::string>();
    if (!value) fail(key, fmt::format("'{}' must be text in quotes", key));
    return *value;
  }

  [[nodiscard]] std::optional<Section> section(std::string_view key, Keys keys) const {
    if (!has(key)) return std::nullopt;
    const toml::table* table = required(key).as_table();
    if (table == nullptr) fail(key, fmt::format("'{}' must be a single table", key));
    return Section(*table, fmt::format("[{}]", key), keys);
  }

  [[nodiscard]] std::vector<Section> sections(std::string_view key, Keys keys) const {
    std::vector<Section> result;
    if (!has(key)) return result;
    const toml::array* array = required(key).as_array();
    if (array == nullptr || (!array->empty() && !array->is_array_of_tables())) {
      fail(key, fmt::format("write each '{0}' as [[{0}]]", key));
    }
    for (const toml::node& node : *array) {
      result.emplace_back(*node.as_table(), fmt::format("[[{}]]", key), keys);
    }
    return result;
  }

  [[noreturn]] void fail(std::string_view key, std::string_view problem) const {
    fail_at(has(key) ? table_->get(key)->source() : table_->source(), problem);
  }

  [[noreturn]] static void fail_at(const toml::source_region& where, std::string_view problem) {
    throw InputError("{}:{}: {}", where.path ? *where.path : "", where.begin.line, problem);
  }

 private:
  [[nodiscard]] const toml::node& required(std::string_view key) const {
    if (!has(key)) fail(key, fmt::format("{} needs '{}'", name_, key));
    return *table_->get(key);
  }

  template <class Value>
  [[nodiscard]] Value in_range(std::string_view key, const char* kind, Value low, Value high,
                               std::optional<Value> fallback) const {
    if (fallback && !has(key)) return *fallback;
    const toml::node& node = required(key);
    const std::optional<Value> value = node.is_number() ? node.value<Value>() : std::nullopt;
    if (!value || !(*value >= low && *value <= high)) {
      fail(key, fmt::format("'{}' must be {} from {} to {}", key, kind, low, high));
    }
    return *value;
  }

  const toml::table* table_;
  std::string name_;
};

}  // namespace mbrx::sim
