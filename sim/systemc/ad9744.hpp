#pragma once

#include "pin.hpp"

namespace mbrx::sim {

/// The input latch of an AD9744 strapped for two's complement, behind wires that may be faulty.
class Ad9744 {
 public:
  static constexpr Window window{2'000, 1'500};

  Ad9744(Pin<std::uint16_t>& data, const DacOptions& options) : data_(data), options_(options) {}

  /// Call on each edge of the sample clock.
  void latch() {
    const unsigned sent = data_.sample(window);
    const unsigned arrived =
        (sent & ~options_.late) | (std::exchange(sent_before_, sent) & options_.late);
    const unsigned levels = (arrived & ~options_.stuck_low) | options_.stuck_high;
    code_ = static_cast<int>(levels & 0x1FFF) - static_cast<int>(levels & 0x2000);
  }

  [[nodiscard]] int code() const { return code_; }

 private:
  Pin<std::uint16_t>& data_;
  const DacOptions& options_;
  unsigned sent_before_ = 0;
  int code_ = 0;
};

}  // namespace mbrx::sim
