#pragma once

#include "mbrx/sim/harness.hpp"

namespace mbrx::sim {

/// The Verilog, run by Verilator, as a board.
class RtlBoard final : public Board {
 public:
  RtlBoard(std::size_t channels, Outside outside, const RunOptions& options = {})
      : harness_(channels, std::move(outside), options) {}

  void write(std::span<const std::uint8_t> bytes) override;
  std::size_t read(std::span<std::uint8_t> bytes, Duration timeout) override;
  void run_unread(Duration duration) override;
  [[nodiscard]] DeviceLabel label() const override { return {"rtl", true}; }

  [[nodiscard]] Harness& harness() { return harness_; }

 private:
  Harness harness_;
};

}  // namespace mbrx::sim
