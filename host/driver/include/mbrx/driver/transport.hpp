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

/// A way to a board for any thread, whatever the reader of its transport is doing. The replies go
/// to that reader, and a failure too.
class Bypass {
 public:
  /// A `stop` or `commit` from here has this address, by which the reader knows its reply.
  static constexpr std::uint16_t bypass_address = 0xFFFF;

  virtual void send(std::span<const std::uint8_t> bytes) = 0;
  virtual void stop() = 0;

  /// From the next `start` on, stops the board as soon as it has made this many frames.
  virtual void limit_next_run(std::int64_t frames) = 0;

  /// Since the last `start`.
  [[nodiscard]] virtual double board_time_s() const = 0;

  virtual ~Bypass() = default;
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

  /// Whether other threads may call write() and backlog() while one is in read().
  [[nodiscard]] virtual bool duplex() const { return false; }

  /// The most commands to write before their replies are read. By default they fit the FT232H's
  /// 1 KiB buffer, so that writing them never waits for a read.
  [[nodiscard]] virtual std::size_t commands_at_once() const { return 64; }

  /// Null if the board's time passes only in read(), or if there is no thread that reads ahead.
  [[nodiscard]] virtual Bypass* bypass() { return nullptr; }
};

}  // namespace mbrx
