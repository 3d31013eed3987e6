#pragma once

#include <deque>
#include <functional>

#include "pin.hpp"

namespace mbrx::sim {

struct FtdiWires {
  Pin<bool> clkout{"CLKOUT", false};
  Pin<bool> rxf_n{"RXF#", true};
  Pin<bool> txe_n{"TXE#", true};
  Pin<bool> rd_n{"RD#", true};
  Pin<bool> wr_n{"WR#", true};
  Pin<bool> oe_n{"OE#", true};
  Pin<BusDrive> from_chip{"the FT232H's data", {}};
  Pin<BusDrive> from_fpga{"the FPGA's data", {}};
};

/// An FT232H in synchronous FIFO mode, which checks everything that the FPGA does at its pins.
class Ft232h : public sc_core::sc_module {
 public:
  static constexpr std::size_t buffer_bytes = 1024;

  /// The options are followed as they change.
  Ft232h(const sc_core::sc_module_name& name, FtdiWires& wires, const FtdiOptions& options);

  /// The USB side. Only the first has a limit, as the host keeps what does not fit the second.
  std::deque<std::uint8_t> to_host;
  std::deque<std::uint8_t> from_host;

  /// Asked after every clock edge, if set; true raises the flag although the buffer is ready.
  std::function<bool()> force_txe_high;
  std::function<bool()> force_rxf_high;

  /// Strobes that moved nothing, because the flag had risen.
  std::size_t refused_writes = 0;
  std::size_t refused_reads = 0;

 private:
  void tick();
  void serve_strobes();
  void drive_bus();
  void check_ownership();
  void check_idle();

  FtdiWires& wires_;
  const FtdiOptions& options_;
  bool high_half_ = false;
  bool txe_n_ = true;
  bool rxf_n_ = true;
  bool was_output_enabled_ = false;
  std::int64_t idle_due_ps_ = 0;
};

}  // namespace mbrx::sim
