#include "circuit.hpp"

namespace mbrx::sim {
namespace {

PinOptions checked(PinOptions options) {
  const auto require = [](const char* name, int value, int low, int high) {
    if (value < low || value > high) {
      throw InputError("{} is {}, but must be from {} to {}", name, value, low, high);
    }
  };
  require("clock_lag_ps", options.fpga.clock_lag_ps, 0, sample_period_ps - 1);
  require("the FPGA's output_delay_ps", options.fpga.output_delay_ps, 1, sample_period_ps - 1);
  require("the FT232H's period_ps", options.ftdi.period_ps, 12'000, 24'000);
  require("the FT232H's output_delay_ps", options.ftdi.output_delay_ps, 0, options.ftdi.period_ps);
  for (const AdcOptions& adc : options.adcs) {
    require("frame_delay_ps", adc.frame_delay_ps, 0, 10 * sample_period_ps);
    require("jitter_ps", adc.jitter_ps, 0, bit_ps);
    for (const int skew_ps : adc.skew_ps) require("skew_ps", skew_ps, -12'000, 12'000);
  }
  return options;
}

}  // namespace

Circuit::Circuit(PinOptions options, Analog analog)
    : options_(checked(std::move(options))), analog_(std::move(analog)) {
  for (std::size_t chip = 0; chip < adc_chips; ++chip) {
    const std::string name = fmt::format("adc{}", chip);
    adcs_.emplace_back(name.c_str(), wires_.spi, chip, options_.adcs[chip])
        .output.bind(fpga_.lvds(chip));
  }
  for (std::size_t n = 0; n < spec::generators; ++n) {
    dacs_.emplace_back(wires_.dacs[n], options_.dacs[n]);
  }
  spawn_method([this] { tick_converters(); });
}

void Circuit::tick_converters() {
  sc_core::next_trigger(picoseconds(sample_period_ps));

  const AdcCodes codes = analog_({dacs_[0].code(), dacs_[1].code(), dacs_[2].code()});
  for (std::size_t chip = 0; chip < adc_chips; ++chip) {
    adcs_[chip].convert(std::span(codes).subspan(chip * chip_channels).first<chip_channels>());
  }
  for (Ad9744& dac : dacs_) dac.latch();
}

}  // namespace mbrx::sim
