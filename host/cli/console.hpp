// What the program says on standard error.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "mbrx/driver/settings.hpp"

namespace mbrx::cli {

void note(const std::string& message);

/// A note on the validity of the result. It is said once, and kept for the JSON and the reports, so
/// it must come before they are written.
void warn(const std::string& message);
void warn_of_each(const std::vector<std::string>& messages);

/// All so far.
[[nodiscard]] const std::vector<std::string>& warnings();

/// Takes the line of progress off the terminal, before something else is written.
void clear_progress();

/// Says which channels were overloaded, if any.
void warn_of_overload(std::uint32_t channel_mask);

/// Returns whether there was cause.
bool warn_of_total_current(const Settings& settings);

/// Shows how far a long run is: on one line of a terminal, or now and then in a log.
class Progress {
 public:
  /// Seconds are those of the signal.
  explicit Progress(std::optional<double> total_s) : total_s_(total_s) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void update(double done_s);

 private:
  using Clock = std::chrono::steady_clock;

  std::optional<double> total_s_;
  Clock::time_point began_ = Clock::now();
  Clock::time_point next_ = began_ + std::chrono::seconds(1);
};

}  // namespace mbrx::cli
