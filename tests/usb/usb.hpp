#pragma once

#include <cstdlib>

#include "support/program.hpp"

extern "C" void mbrx_usb_replug();

namespace mbrx::test {

/// Plugs in an emulated board.
class Usb {
 public:
  explicit Usb(const std::string& faults) {
    mbrx_usb_replug();
    setenv("MBRX_USB", faults.c_str(), 1);
    setenv("MBRX_USB_LOG", (folder_ / "log").c_str(), 1);
  }
  [[nodiscard]] std::string log() const { return folder_.read("log"); }

 private:
  Folder folder_;
};

}  // namespace mbrx::test
