#pragma once

#include <span>
#include <string>

namespace mbrx::sim {

struct JunitCase {
  std::string name;
  bool ran = false;
  double seconds = 0;
  std::string failure;  ///< one line; empty if it passed
  std::string details;
};

/// A report in the form that CI servers read.
[[nodiscard]] std::string junit_xml(std::string_view suite, std::span<const JunitCase> cases);

}  // namespace mbrx::sim
