// The FT232H in synchronous FIFO mode, through libftdi.
#pragma once

#include <memory>
#include <vector>

#include "mbrx/base/error.hpp"
#include "mbrx/driver/transport.hpp"

namespace mbrx {

struct FtdiDevice {
  std::string serial;  ///< empty if the chip has none, or may not be opened
  std::string product;
  bool accessible = false;
};

/// Why an FT232H could not be opened.
class FtdiError : public DeviceError {
 public:
  /// In the order in which they are checked.
  enum class Step { find, access, speed, eeprom, mode };

  FtdiError(Step step, const std::string& message) : DeviceError("{}", message), step_(step) {}
  [[nodiscard]] Step step() const { return step_; }

 private:
  Step step_;
};

/// Every FT232H on the bus. Whether an mbrx board is behind it shows only on opening.
[[nodiscard]] std::vector<FtdiDevice> list_ftdi();

/// Opens the chip with this serial number, or the only one. Destroying the transport sends `stop`
/// and takes the chip out of FIFO mode. The kernel holds about a second of the stream, and nothing
/// feeds the watchdog between reads: wrap it in read_ahead().
[[nodiscard]] std::unique_ptr<Transport> open_ftdi(const std::string& serial = {});

}  // namespace mbrx
