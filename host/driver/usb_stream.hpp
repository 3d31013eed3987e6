#pragma once

#include <ftdi.h>

#include <atomic>
#include <deque>
#include <mutex>
#include <optional>
#include <vector>

#include "mbrx/driver/transport.hpp"

namespace mbrx {

/// The bulk endpoints of a chip that libftdi has opened. Reads wait in the kernel, which goes on
/// filling them while this process does not run. One thread may write while another reads.
class UsbStream {
 public:
  using Duration = Transport::Duration;

  static constexpr unsigned packet_bytes = 512;
  /// Of the chip's timer. 1 ms is known to lose data.
  static constexpr std::chrono::milliseconds latency{2};
  /// For errors that may pass. The board's watchdog waits no longer either.
  static constexpr std::chrono::milliseconds patience{1000};

  explicit UsbStream(const ftdi_context& chip);
  UsbStream(const UsbStream&) = delete;
  UsbStream& operator=(const UsbStream&) = delete;
  ~UsbStream();

  /// Returns libusb's error, or 0.
  int write(std::span<const std::uint8_t> bytes, std::chrono::milliseconds retry_for);

  /// As Transport::read(). After a failure it first returns all earlier bytes.
  std::size_t read(std::span<std::uint8_t> bytes, Duration timeout);

  [[nodiscard]] std::size_t backlog() const { return backlog_; }

 private:
  using Clock = std::chrono::steady_clock;
  struct Read;

  void submit_spare_reads();
  std::size_t collect_finished_reads();
  void note_error(int error);
  void check_failure() const;
  void await_completion() const;

  const ftdi_context& chip_;
  std::mutex writing_;
  std::deque<std::unique_ptr<Read>> queued_;  // they finish in this order
  std::vector<std::unique_ptr<Read>> spare_;
  std::deque<std::uint8_t> payload_;
  std::atomic<std::size_t> backlog_ = 0;
  int error_ = 0;  // of the latest read
  Clock::time_point failing_since_;
};

}  // namespace mbrx
