// Pass limits, and judging results by them. docs/bench.md describes the file.
#pragma once

#include <filesystem>

#include "mbrx/bench/result.hpp"

namespace mbrx::bench {

/// Every channel must keep within it.
struct Limit {
  std::string_view measurement;
  Quantity quantity;
  bool is_minimum;
  double value;
};

struct Limits {
  std::string name;
  std::vector<Limit> limits;
};

/// The figures that Vondra et al. measured on their instrument.
[[nodiscard]] Limits published_limits();

/// Throws InputError, naming file and line.
[[nodiscard]] Limits read_limits(const std::filesystem::path& path);

struct Verdict {
  Limit limit;
  std::optional<Figure> worst;  ///< none if it was not measured
  std::size_t channel_index = 0;
  /// "pass", "fail", "spoilt", or "not shown" if it was not measured or its floor hides the limit.
  std::string_view outcome;

  [[nodiscard]] bool passed() const { return outcome == "pass"; }
};

[[nodiscard]] std::vector<Verdict> judge(const std::vector<Result>& results, const Limits& limits);

}  // namespace mbrx::bench
