// All the measurements of one board, judged against limits.
#pragma once

#include "mbrx/bench/json.hpp"
#include "mbrx/bench/limits.hpp"
#include "mbrx/bench/measurements.hpp"

namespace mbrx::bench {

struct ReportPlan {
  Conditions conditions;
  double averaging = 1;  ///< multiplies each measurement's default time
  Limits limits = published_limits();

  [[nodiscard]] double seconds_for(const Measurement& measurement) const;

  /// Throws InputError for whatever is wrong on any board.
  void check() const;
};

struct Report {
  ReportPlan plan;
  std::string date;
  std::string device;
  BoardId board;
  std::uint32_t design_version = 0;
  std::string remark;  ///< on what was measured, for the top of the page
  std::vector<Result> results;
  std::vector<Verdict> verdicts;
  std::vector<std::string> caveats;  ///< the caller's own

  [[nodiscard]] bool passed() const;

  /// The caveats and the results' warnings, each once.
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// What was used, as names and values.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> particulars() const;
};

/// Runs every measurement, and tells `announce` of each as it begins. Leaves `device`, `board` and
/// `remark` to the caller.
[[nodiscard]] Report make_report(Bench& bench, const ReportPlan& plan,
                                 const std::function<void(const Measurement&)>& announce = {});

/// "Dynamic range: beyond 200 Hz", and "≥ 121 dBc/√Hz".
[[nodiscard]] std::string subject_of(const Limit& limit);
[[nodiscard]] std::string bound_of(const Limit& limit);

[[nodiscard]] Json to_json(const Report& report);
[[nodiscard]] std::string to_html(const Report& report);

}  // namespace mbrx::bench
