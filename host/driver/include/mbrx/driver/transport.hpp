#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <string>

namespace mbrx {

/// What is at the other end of a transport. It is for labelling results; the driver never looks.
struct DeviceLabel {
  std::string name;
  bool simulated = false;
};

/// A byte stream to and from a board, real or simulated. Failures throw DeviceError.
class Transport {
 public:
  using Duration = std::chrono::microseconds;

  Transport() = default;
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  virtual ~Transport() = default;

  virtual void write(std::span<const std::uint8_t> bytes) = 0;

  /// Returns as soon as there are any bytes, or 0 once the board has been silent for `timeout`.
  /// That is the board's own time, so a slow simulation never times out by being slow.
  virtual std::size_t read(std::span<std::uint8_t> bytes, Duration timeout) = 0;

  /// Bytes that have left the board and wait on the host to be read.
  [[nodiscard]] virtual std::size_t backlog() const { return 0; }

  [[nodiscard]] virtual DeviceLabel label() const = 0;
};

}  // namespace mbrx
