#include "console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>
#include <iostream>
#include <set>

#include "mbrx/base/error.hpp"
#include "mbrx/recording/recording.hpp"

namespace mbrx::cli {
namespace {

std::atomic<std::time_t> interrupted_at = 0;
bool progress_on_screen = false;
std::vector<std::string> warnings_given;

void on_interrupt(int /*signal*/) {
  const std::time_t now = std::time(nullptr);
  // Asked again a while later, we are stuck on a pipe. The watchdog turns the generators off.
  if (interrupted() && now - interrupted_at >= 2) _exit(1);
  if (!interrupted()) interrupted_at = now;
}

}  // namespace

void clear_progress() {
  if (progress_on_screen) std::cerr << "\r\x1b[K";
  progress_on_screen = false;
}

void note(const std::string& message) {
  clear_progress();
  std::cerr << "mbrx: " << message << '\n';
}

void warn(const std::string& message) {
  static std::set<std::string> said;  // a long run may have many gaps
  if (!said.insert(message).second) return;
  note(message);
  warnings_given.push_back(message);
}

void warn_of_each(const std::vector<std::string>& messages) {
  for (const std::string& message : messages) warn(message);
}

const std::vector<std::string>& warnings() { return warnings_given; }

void warn_of_overload(std::uint32_t channel_mask) {
  const std::vector<int> numbers = channel_numbers(channel_mask);
  if (numbers.empty()) return;
  warn(fmt::format("overload on channel {}: the ADC clipped or a result saturated",
                   fmt::join(numbers, ", ")));
}

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
    // A signal that the caller ignores, as nohup does, stays ignored.
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    if (number != SIGHUP || inherited.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
  }
  // These become write errors.
  action.sa_handler = SIG_IGN;
  for (const int number : {SIGPIPE, SIGXFSZ}) sigaction(number, &action, nullptr);
}

bool interrupted() { return interrupted_at != 0; }

void stop_if_interrupted() {
  if (interrupted()) throw Error("interrupted");
}

Progress::~Progress() { clear_progress(); }

void Progress::update(double done_s) {
  using namespace std::chrono_literals;
  const Clock::time_point now = Clock::now();
  if (now < next_) return;

  std::string text = fmt::format("{:.3f} s", done_s);
  if (total_s_ && done_s > 0) {
    const double elapsed_s = std::chrono::duration<double>(now - began_).count();
    text +=
        fmt::format(" of {:.3f} s ({:.0f} %), about {:.0f} s left", *total_s_,
                    100 * done_s / *total_s_, elapsed_s * std::max(0.0, *total_s_ / done_s - 1));
  }
  if (isatty(STDERR_FILENO) == 0) {
    note(text);
    next_ = now + 5s;
    return;
  }
  clear_progress();
  std::cerr << text << std::flush;
  progress_on_screen = true;
  next_ = now + 250ms;
}

}  // namespace mbrx::cli
