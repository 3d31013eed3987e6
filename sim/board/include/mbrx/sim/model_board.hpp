#pragma once

#include "mbrx/sim/board.hpp"

namespace mbrx::sim {

/// The bit-accurate C++ model as a board.
class ModelBoard final : public Board {
 public:
  ModelBoard(const cmodel::Parameters& parameters, Outside outside)
      : top_(parameters), outside_(std::move(outside)) {}

  void write(std::span<const std::uint8_t> bytes) override { top_.receive(bytes); }
  std::size_t read(std::span<std::uint8_t> bytes, Duration timeout) override;
  void run_unread(Duration duration) override;
  [[nodiscard]] DeviceLabel label() const override { return {"model", true}; }

 private:
  cmodel::Top top_;
  Outside outside_;
};

}  // namespace mbrx::sim
