#pragma once

#include "support/catch.hpp"
#include "support/program.hpp"

namespace mbrx::test {

/// The command must name the cause, exit with status 2, and leave the folder and `out.csv` alone.
inline void check_refused(const Folder& folder, const std::string& command,
                          const std::string& cause) {
  folder.write("out.csv", "earlier results");
  const std::vector<std::string> names = folder.names();
  const Outcome outcome = folder.run(command);
  CAPTURE(command);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Says(cause));
  CHECK(outcome.out.empty());
  CHECK(folder.read("out.csv") == "earlier results");
  CHECK(folder.names() == names);
}

}  // namespace mbrx::test
