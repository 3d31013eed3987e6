#include "mbrx/sim/rtl_board.hpp"

#include <algorithm>

namespace mbrx::sim {

void RtlBoard::write(std::span<const std::uint8_t> bytes) {
  harness_.to_board.insert(harness_.to_board.end(), bytes.begin(), bytes.end());
}

std::size_t RtlBoard::read(std::span<std::uint8_t> bytes, Duration timeout) {
  const std::int64_t patience = patience_clocks(timeout);
  constexpr std::int64_t end_of_burst = 8;

  auto& received = harness_.from_board;
  for (std::int64_t silent = 0;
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
  for (std::int64_t n = clocks_in(duration); n > 0; --n) harness_.clock(true, false);
}

}  // namespace mbrx::sim
