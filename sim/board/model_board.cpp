#include "mbrx/sim/model_board.hpp"

namespace mbrx::sim {

std::size_t ModelBoard::read(std::span<std::uint8_t> bytes, Duration /*timeout*/) {
  // One frame settles it: a running board has then sent something, and a stopped one never will.
  if (top_.queued_bytes() == 0) top_.step(outside_);
  return top_.transmit(bytes);
}

void ModelBoard::run_unread(Duration duration) {
  for (auto frames = duration / frame_time; frames > 0; --frames) top_.step(outside_);
}

}  // namespace mbrx::sim
