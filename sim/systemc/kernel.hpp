#pragma once

// This goes first: after SystemC's header it would expect models built with --sc.
#include <verilated.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <systemc>

#include "mbrx/base/error.hpp"

namespace mbrx::sim {

/// A rule of timing or of bus ownership was broken at a pin.
class PinViolation : public DeviceError {
 public:
  using DeviceError::DeviceError;
};

[[nodiscard]] inline std::int64_t now_ps() {
  return static_cast<std::int64_t>(sc_core::sc_time_stamp().value());
}

[[nodiscard]] inline sc_core::sc_time picoseconds(std::int64_t count) {
  return sc_core::sc_time::from_value(static_cast<sc_dt::uint64>(count));
}

/// A SystemC simulation of its own, so that a process needs no sc_main and can build one board
/// after another. Make it before the modules, and destroy it after them. Only one can exist.
class Kernel {
 public:
  Kernel();
  ~Kernel();
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;

  /// Throws PinViolation at the first one, and at every later call.
  void run(std::int64_t duration_ps);

  /// Ends the run. For modules, which must not throw through the scheduler.
  static void violation(const std::string& what);

 private:
  std::unique_ptr<sc_core::sc_simcontext> context_;
  std::optional<std::string> violation_;
};

/// Runs `body` whenever one of the events fires or its own next_trigger() expires; with no events,
/// also at time 0. No process here has a stack, so any thread may run the kernel.
template <class Body, class... Events>
void spawn_method(Body body, const Events&... events) {
  sc_core::sc_spawn_options options;
  options.spawn_method();
  (options.set_sensitivity(&events), ...);
  if (sizeof...(events) != 0) options.dont_initialize();
  sc_core::sc_spawn(body, nullptr, &options);
}

}  // namespace mbrx::sim
