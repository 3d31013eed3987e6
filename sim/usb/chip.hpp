#pragma once

#include <deque>
#include <random>

#include "options.hpp"

namespace mbrx::sim::usb {

/// An FT232H as USB sees it, with a simulated board on its FIFO pins. Its mode and its buffers
/// outlast any program that opens it. Results are libusb's: a count, or a negative error.
class Chip {
 public:
  explicit Chip(Options options);

  struct Request {
    std::uint8_t code;
    std::uint16_t value;
    std::uint16_t index;
  };

  struct Transfer {
    int status;
    std::size_t bytes;
  };

  int control(const Request& request, std::span<std::uint8_t> reply);
  Transfer bulk_in(std::span<std::uint8_t> buffer);
  Transfer bulk_out(std::span<const std::uint8_t> bytes);

  /// Logs the state that a program has left chip and board in.
  void log_state();

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] std::size_t packet_bytes() const { return options_.speed == "high" ? 512 : 64; }
  [[nodiscard]] bool unplugged() const {
    return options_.unplug_at != 0 && delivered_ >= options_.unplug_at;
  }

 private:
  [[nodiscard]] bool clocking_the_board() const;
  void program_eeprom();
  void set_bit_mode(unsigned mode);
  void drive_clock(bool running);
  void fill(std::size_t wanted, std::size_t frames);
  void pass_to_board();
  void stall_if_due();
  std::size_t make_payload(std::span<std::uint8_t> payload);
  void log(const std::string& line) const;

  Options options_;
  std::unique_ptr<Board> board_;
  std::array<std::uint16_t, 128> eeprom_{};
  std::deque<std::uint8_t> to_host_;
  std::vector<std::uint8_t> to_board_;
  unsigned bit_mode_ = 0;
  std::uint8_t latency_ms_ = 16;
  std::uint64_t delivered_ = 0;
  std::uint64_t next_stall_;
  std::size_t logged_read_size_ = 0;
  std::minstd_rand random_;
};

}  // namespace mbrx::sim::usb
