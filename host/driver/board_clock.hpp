#pragma once

#include <algorithm>
#include <chrono>

#include "mbrx/driver/codec.hpp"
#include "mbrx/spec/formats.hpp"

namespace mbrx {

/// How far a board's run has come, from the bytes that it sends.
class BoardClock {
 public:
  /// Takes bytes as they arrive, and none for a pause. Returns whether a run began in them.
  bool follow(std::span<const std::uint8_t> bytes) {
    decoder_.feed(bytes);
    bool began = false;
    while (const std::optional<Packet> packet =
               bytes.empty() ? decoder_.next_without_waiting() : decoder_.next()) {
      if (const auto* frame = std::get_if<FramePacket>(&*packet)) {
        frames_ += static_cast<std::int32_t>(frame->sequence + 1 - next_sequence_);
        next_sequence_ = frame->sequence + 1;
        heard_at_ = Clock::now();
      } else if (const auto& [command, status] = std::get<Reply>(*packet);
                 command.opcode == spec::Opcode::start && status == spec::Status::ok) {
        began = true;
        frames_ = 0;
        next_sequence_ = command.value;
      }
    }
    return began;
  }

  /// Since the start, lost ones included.
  [[nodiscard]] std::int64_t frames() const { return frames_; }

  /// Now. Frames come in bursts, and the host's clock covers the time since the last.
  [[nodiscard]] double time_s() const {
    constexpr double longest_burst_s = 0.015;
    const std::chrono::duration<double> since = Clock::now() - heard_at_;
    return static_cast<double>(frames_) / spec::frame_rate_hz +
           std::min(since.count(), longest_burst_s);
  }

 private:
  using Clock = std::chrono::steady_clock;

  Decoder decoder_;
  std::int64_t frames_ = 0;
  std::uint32_t next_sequence_ = 0;
  Clock::time_point heard_at_;
};

}  // namespace mbrx
