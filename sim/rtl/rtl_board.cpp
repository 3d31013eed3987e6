#include "mbrx/sim/rtl_board.hpp"

#include <algorithm>

namespace mbrx::sim {
namespace {

std::uint64_t clocks_in(Transport::Duration duration) {
  return static_cast<std::uint64_t>(duration.count()) * (spec::clock_hz / 1'000'000);
}

}  // namespace

void RtlBoard::write(std::span<const std::uint8_t> bytes) {
  harness_.to_board.insert(harness_.to_board.end(), bytes.begin(), bytes.end());
}

std::size_t RtlBoard::read(std::span<std::uint8_t> bytes, Duration timeout) {
  // A board that has been silent for three frames will stay so; the rest need not be simulated.
  const std::uint64_t patience = clocks_in(std::clamp(timeout, frame_time, 3 * frame_time));
  constexpr std::uint64_t end_of_burst = 8;

  auto& received = harness_.from_board;
  for (std::uint64_t silent = 0;
       received.size() < bytes.size() && silent < (received.empty() ? patience : end_of_burst);) {
    const std::size_t before = received.size();
    harness_.clock();
    silent = received.size() == before ? silent + 1 : 0;
  }
  const std::size_t count = received.size();
  std::copy(received.begin(), received.end(), bytes.begin());
  received.clear();
  return count;
}

void RtlBoard::run_unread(Duration duration) {
  for (std::uint64_t n = clocks_in(duration); n > 0; --n) harness_.clock(true, false);
}

}  // namespace mbrx::sim
