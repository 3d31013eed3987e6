#pragma once

#include "ftdi_pads.hpp"
#include "lvds_pads.hpp"
#include "mbrx/cmodel/types.hpp"

class VerilatedFstC;
class Vpins;

namespace mbrx::sim {

using AdcCodes = std::array<std::int16_t, board_channels>;

/// Every wire of the board but the LVDS pairs and the sample clock.
struct BoardWires {
  FtdiWires ftdi;
  SpiWires spi;
  std::array<Pin<std::uint16_t>, spec::generators> dacs{
      {{"the data of DAC 1", 0}, {"the data of DAC 2", 0}, {"the data of DAC 3", 0}}};
};

/// The Verilated mbrx_ecp5_top, with the timing of its pads. It is configured at time 0, with
/// random values in every register that has no initial one.
class Fpga : public sc_core::sc_module {
 public:
  Fpga(const sc_core::sc_module_name& name, BoardWires& wires, const FpgaOptions& options);
  ~Fpga() override;

  [[nodiscard]] LvdsReceiver& lvds(std::size_t chip) { return lvds_[chip]; }
  void press_reset(bool pressed);
  void set_marker(bool level);

  /// Views inside the design.
  [[nodiscard]] AdcCodes samples() const;
  [[nodiscard]] bool adc_locked() const;
  [[nodiscard]] bool running() const;
  /// The generators' settings, on the clock with which the sequencer begins a frame.
  [[nodiscard]] std::optional<cmodel::FrameDrive> frame_beginning() const;

 private:
  void open_trace();
  void tick();
  void drive_outputs();
  void receive_lvds(std::size_t chip, bool clock, unsigned lanes);
  void evaluate();

  BoardWires& wires_;
  const FpgaOptions& options_;
  std::unique_ptr<VerilatedContext> context_;
  std::unique_ptr<Vpins> design_;
  std::unique_ptr<VerilatedFstC> trace_;
  std::int64_t traced_ps_ = 0;
  FtdiPads<Vpins> ftdi_;
  std::deque<LvdsPads> lvds_;
  bool clock_started_ = false;
};

}  // namespace mbrx::sim
