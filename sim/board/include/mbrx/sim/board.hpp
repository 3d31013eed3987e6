#pragma once

#include <algorithm>

#include "mbrx/cmodel/top.hpp"
#include "mbrx/driver/transport.hpp"

namespace mbrx::sim {

/// Answers a frame of the generators' drive with ADC codes: a FrontEnd, a file or a test.
using Outside = cmodel::Top::Outside;

inline constexpr Transport::Duration frame_time{1'000'000 / spec::frame_rate_hz};

/// The sample clocks in this time; none if it is negative.
[[nodiscard]] constexpr std::int64_t clocks_in(Transport::Duration duration) {
  return std::max<std::int64_t>(duration.count(), 0) * (std::int64_t{spec::clock_hz} / 1'000'000);
}

/// How long a read waits for its first byte. A board that has been silent for three frames will
/// stay so, and the rest of a longer timeout need not be simulated.
[[nodiscard]] constexpr std::int64_t patience_clocks(Transport::Duration timeout) {
  return clocks_in(std::clamp(timeout, frame_time, 3 * frame_time));
}

/// A simulated board. Its time passes only while the host waits for it, so runs repeat exactly.
class Board : public Transport {
 public:
  /// Lets time pass with nobody reading, as when the host stalls.
  virtual void run_unread(Duration duration) = 0;

  /// Starts or stops CLKOUT, as the FT232H's bit mode does. Only a board with pins has one.
  virtual void set_ftdi_clock(bool /*running*/) {}
};

}  // namespace mbrx::sim
