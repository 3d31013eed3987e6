// Two conditions across subjects.
#pragma once

#include <string>

#include "mbrx/physiology/statistics.hpp"

namespace mbrx::physiology {

/// One parameter, over the subjects who have it in both conditions.
struct Difference {
  std::string heading;
  Spread first, second;
  Spread percent;  ///< each subject's second value, in % of the first
  Wilcoxon test;
};

[[nodiscard]] Difference compare(std::string heading, std::vector<double> first,
                                 std::vector<double> second);

struct Comparison {
  std::string first, second;  ///< the conditions
  std::size_t subjects = 0;   ///< with both
  std::vector<std::string> unpaired;
  std::vector<Difference> differences;
  std::vector<std::string> warnings;  ///< of the tables
};

/// From tables with a row for each `subject` and `stage` (or `condition`). A table without subjects
/// is of one, who goes by the file's name. `conditions` may be empty if there are just two. Throws
/// InputError.
[[nodiscard]] Comparison compare_files(const std::vector<std::string>& paths,
                                       std::vector<std::string> conditions);

}  // namespace mbrx::physiology
