#pragma once

#include "support/catch.hpp"
#include "support/program.hpp"

namespace mbrx::test {

inline const std::string demo_path = "'" + (source_dir / "sim/scenarios/demo.toml").string() + "'";
inline const std::string demo = " --scenario " + demo_path;

/// Goes before a command, to put an emulated FT232H on its USB.
inline std::string with_usb(const std::string& faults = "") {
  return "LD_PRELOAD='" + (binary_dir / "lib/libmbrx_usb_emulator.so").string() +
         "' MBRX_SCENARIO=" + demo_path + " MBRX_USB=" + faults + " MBRX_USB_LOG=usb.log ";
}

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
