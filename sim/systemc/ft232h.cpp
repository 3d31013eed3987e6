#include "ft232h.hpp"

namespace mbrx::sim {
namespace {

/// How long the FPGA may take to notice that CLKOUT has stopped.
constexpr std::int64_t idle_within_ps = 500'000;

constexpr std::uint8_t meaningless_byte = 0xE7;

}  // namespace

Ft232h::Ft232h(const sc_core::sc_module_name& name, FtdiWires& wires, const FtdiOptions& options)
    : sc_module(name), wires_(wires), options_(options) {
  spawn_method([this] { tick(); });
  spawn_method([this] { drive_bus(); }, wires.oe_n.changed());
  spawn_method([this] { check_ownership(); }, wires.oe_n.changed(), wires.from_fpga.changed(),
               wires.from_chip.changed());
}

void Ft232h::tick() {
  high_half_ = !high_half_;
  next_trigger(picoseconds((options_.period_ps + (high_half_ ? 1 : 0)) / 2));
  wires_.clkout.drive(high_half_ && options_.clock_running, 0);
  if (!high_half_) return;

  if (options_.clock_running) {
    idle_due_ps_ = now_ps() + idle_within_ps;
    serve_strobes();
  } else if (now_ps() >= idle_due_ps_) {
    check_idle();
  }

  txe_n_ = (force_txe_high && force_txe_high()) || to_host.size() >= buffer_bytes;
  rxf_n_ = (force_rxf_high && force_rxf_high()) || from_host.empty();
  // The FPGA sees the edge one delta cycle from now, and must see it first.
  const int delay_ps = std::max(options_.output_delay_ps, 1);
  wires_.txe_n.drive(txe_n_, delay_ps);
  wires_.rxf_n.drive(rxf_n_, delay_ps);
  drive_bus();
}

void Ft232h::serve_strobes() {
  const bool writing = !wires_.wr_n.sample(options_.window);
  const bool reading = !wires_.rd_n.sample(options_.window);
  const bool output_enabled = !wires_.oe_n.sample(options_.window);

  if (writing) {
    const BusDrive byte = wires_.from_fpga.sample(options_.window);
    if (!byte) return Kernel::violation("WR# is low, but the FPGA does not drive the bus");
    if (txe_n_) {
      ++refused_writes;
    } else {
      to_host.push_back(*byte);
    }
  }
  if (reading) {
    if (!output_enabled || !was_output_enabled_) {
      return Kernel::violation("RD# is low, but OE# did not fall a clock before it");
    }
    if (rxf_n_ || from_host.empty()) {
      ++refused_reads;
    } else {
      from_host.pop_front();
    }
  }
  was_output_enabled_ = output_enabled;
}

void Ft232h::drive_bus() {
  BusDrive byte;
  if (!wires_.oe_n.read()) byte = rxf_n_ || from_host.empty() ? meaningless_byte : from_host[0];
  wires_.from_chip.drive(byte, std::max(options_.output_delay_ps, 1));
}

void Ft232h::check_ownership() {
  const bool fpga_drives = wires_.from_fpga.read().has_value();
  const bool output_enabled = !wires_.oe_n.read();
  if (fpga_drives && wires_.from_chip.read()) {
    Kernel::violation("bus contention: the FPGA and the FT232H both drive the data");
  } else if (fpga_drives && (output_enabled || wires_.oe_n.steady_for_ps() < options_.period_ps)) {
    Kernel::violation("turnaround: the FPGA drives the data without an idle clock after OE#");
  } else if (output_enabled && wires_.from_fpga.steady_for_ps() < options_.period_ps) {
    Kernel::violation("turnaround: OE# is low without an idle clock after the FPGA's data");
  }
}

// Without CLKOUT the chip is an asynchronous FIFO or a UART, and acts on these pins at once.
void Ft232h::check_idle() {
  if (!wires_.wr_n.read() || !wires_.rd_n.read() || !wires_.oe_n.read() ||
      wires_.from_fpga.read()) {
    Kernel::violation("without CLKOUT the strobes must be high and the data bus released");
  }
}

}  // namespace mbrx::sim
