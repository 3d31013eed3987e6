#include "fpga.hpp"

#include <Vpins.h>
#include <verilated_fst_c.h>

#include "mbrx/sim/coverage.hpp"

namespace mbrx::sim {
namespace {

std::unique_ptr<VerilatedContext> random_context(const FpgaOptions& options) {
  auto context = std::make_unique<VerilatedContext>();
  context->randReset(2);
  context->randSeed(options.power_up_seed);
  context->traceEverOn(!options.trace.empty());
  return context;
}

/// Element `index` of a port that packs fields of `bits` each.
template <class WidePort>
std::uint64_t field(const WidePort& port, std::size_t index, std::size_t bits) {
  std::uint64_t value = 0;
  for (std::size_t bit = bits * (index + 1); bit-- > bits * index;) {
    value = value << 1 | (port[bit / 32] >> bit % 32 & 1);
  }
  return value;
}

template <class Port>
void set_field(Port& port, std::size_t index, std::size_t bits, unsigned value) {
  const std::size_t lsb = index * bits;
  port = static_cast<Port>((port & ~(((1U << bits) - 1) << lsb)) | value << lsb);
}

}  // namespace

Fpga::Fpga(const sc_core::sc_module_name& name, BoardWires& wires, const FpgaOptions& options)
    : sc_module(name),
      wires_(wires),
      options_(options),
      context_(random_context(options)),
      design_(std::make_unique<Vpins>(context_.get(), "board")),
      ftdi_(*design_, wires.ftdi, options, [this] { evaluate(); }) {
  for (std::size_t chip = 0; chip < adc_chips; ++chip) {
    lvds_.emplace_back(
        chip, [this, chip](bool clock, unsigned lanes) { receive_lvds(chip, clock, lanes); });
  }
  design_->clk_i = design_->ftdi_clk_i = design_->adc_dco_i = design_->marker_i = 0;
  design_->reset_n_i = 1;
  if (!options.trace.empty()) open_trace();
  spawn_method([this] { tick(); });
}

Fpga::~Fpga() {
  design_->final();
  save_coverage(*context_);
}

void Fpga::open_trace() {
  trace_ = std::make_unique<VerilatedFstC>();
  design_->trace(trace_.get(), 0);
  trace_->open(options_.trace.c_str());
  if (!trace_->isOpen()) throw InputError("cannot write the waveform {}", options_.trace.string());
}

void Fpga::press_reset(bool pressed) { design_->reset_n_i = pressed ? 0 : 1; }
void Fpga::set_marker(bool level) { design_->marker_i = level ? 1 : 0; }
bool Fpga::adc_locked() const { return design_->adc_locked_o != 0; }
bool Fpga::running() const { return design_->running_o != 0; }

AdcCodes Fpga::samples() const {
  AdcCodes codes{};
  for (std::size_t channel = 0; channel < codes.size(); ++channel) {
    const auto word = static_cast<int>(field(design_->samples_o, channel, word_bits));
    codes[channel] = static_cast<std::int16_t>((word ^ 0x800) - 0x800);
  }
  return codes;
}

std::optional<cmodel::FrameDrive> Fpga::frame_beginning() const {
  // Until reset is over, which lights the first lamp, the sequencer holds what it woke up with.
  if (design_->frame_start_o == 0 || (design_->led_n_o & 1) != 0) return std::nullopt;
  cmodel::FrameDrive drive{{.mode = design_->mode_o}};
  for (std::size_t n = 0; n < spec::generators; ++n) {
    drive.phase[n] = field(design_->phase_o, n, spec::phase_bits);
    drive.settings.tuning[n] = field(design_->tuning_o, n, spec::phase_bits);
    drive.settings.amplitude[n] = design_->amplitude_o >> (17 * n) & 0x1FFFF;
  }
  for (std::size_t n = 0; n < board_channels; ++n) {
    drive.settings.source[n] = design_->source_o >> (2 * n) & 3;
  }
  return drive;
}

void Fpga::tick() {
  if (!std::exchange(clock_started_, true)) {
    evaluate();
    drive_outputs();
    return next_trigger(picoseconds(sample_period_ps + options_.clock_lag_ps));
  }
  next_trigger(picoseconds(sample_period_ps / 2));

  design_->clk_i ^= 1;
  if (design_->clk_i == 0) return evaluate();
  design_->adc_sdio_i = wires_.spi.from_adc.read().value_or(0);
  if (options_.sync_to_marker) design_->marker_i = design_->sync_o;
  evaluate();
  drive_outputs();
}

void Fpga::drive_outputs() {
  const int delay_ps = options_.output_delay_ps;
  for (std::size_t n = 0; n < spec::generators; ++n) {
    wires_.dacs[n].drive(design_->dac_o >> (14 * n) & 0x3FFF, delay_ps);
  }

  SpiWires& spi = wires_.spi;
  spi.sclk.drive(design_->adc_sclk_o != 0, delay_ps);
  spi.csb_n.drive(design_->adc_csb_n_o | 0xF8, delay_ps);
  spi.to_adc.drive(design_->adc_sdio_to_adc_o != 0, delay_ps);
  spi.from_fpga.drive(design_->adc_sdio_drives_o != 0 ? BusDrive{design_->adc_sdio_o} : BusDrive{},
                      delay_ps);

  for (std::size_t chip = 0; chip < adc_chips; ++chip) {
    const std::size_t lsb = chip * chip_lanes;
    lvds_[chip].control_delays(design_->delay_load_n_o >> lsb, design_->delay_move_o >> lsb,
                               design_->delay_direction_o >> lsb);
    lvds_[chip].expect_clean(adc_locked());
  }
  ftdi_.drive_outputs();
}

void Fpga::receive_lvds(std::size_t chip, bool clock, unsigned lanes) {
  set_field(design_->adc_dco_i, chip, 1, clock ? 1 : 0);
  set_field(design_->adc_fco_i, chip, 1, lanes & 1);
  set_field(design_->adc_data_i, chip, chip_channels, lanes >> 1);
  evaluate();
}

void Fpga::evaluate() {
  design_->eval();
  if (!trace_) return;
  // Two clocks can have an edge in the same picosecond, but a waveform's time must advance.
  traced_ps_ = std::max(traced_ps_ + 1, now_ps());
  trace_->dump(static_cast<std::uint64_t>(traced_ps_));
}

}  // namespace mbrx::sim
