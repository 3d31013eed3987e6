// Co-simulation of mbrx_ddc alone, with any parameters.
#pragma once

#include <span>

#include "mbrx/cmodel/ddc.hpp"
#include "mbrx/sim/simulation.hpp"
#include "mbrx/sim/verify.hpp"

namespace mbrx::sim {

/// A Verilated port of any width, as a row of fields that have up to 48 bits each.
class Port {
 public:
  template <class Value>
  explicit Port(Value& value) : bytes_(std::as_writable_bytes(std::span(&value, 1))) {}

  [[nodiscard]] std::int64_t get_signed(std::size_t index, int bits) const;
  [[nodiscard]] std::uint64_t get(std::size_t lowest_bit, int bits) const;
  void set(std::size_t index, int bits, std::uint64_t value) const;

 private:
  std::span<std::byte> bytes_;
};

/// The ports of a running mbrx_core_probe.v.
struct CorePins {
  std::function<void()> clock;  ///< which also owns the simulation
  std::uint8_t &rst, &valid, &load, &carrier_valid, &mixed_valid;
  Port adc, source, tuning, phase, carrier, minus_sin, mixed, cic, fir1, fir2;
};

struct CoreBuild {
  cmodel::Ddc::Parameters parameters;
  std::size_t adc_latency;
  CorePins (*simulate)(const RunOptions&);
};

/// For the lists that mbrx_verilate_cores() writes.
template <class Model>
CoreBuild core_build(std::size_t channels, std::size_t oscillators, int adc_bits,
                     std::size_t cic_ratio, std::size_t adc_latency) {
  const auto simulate = [](const RunOptions& options) {
    const auto simulation = std::make_shared<Simulation<Model>>(options);
    Model& m = **simulation;
    return CorePins{.clock = [simulation] { simulation->clock(); },
                    .rst = m.rst_i,
                    .valid = m.valid_i,
                    .load = m.load_i,
                    .carrier_valid = m.carrier_valid_o,
                    .mixed_valid = m.mixed_valid_o,
                    .adc = Port(m.adc_i),
                    .source = Port(m.source_i),
                    .tuning = Port(m.tuning_i),
                    .phase = Port(m.phase_i),
                    .carrier = Port(m.carrier_o),
                    .minus_sin = Port(m.minus_sin_o),
                    .mixed = Port(m.mixed_o),
                    .cic = Port(m.cic_o),
                    .fir1 = Port(m.fir1_o),
                    .fir2 = Port(m.fir2_o)};
  };
  return {{channels, oscillators, {adc_bits, cic_ratio}}, adc_latency, simulate};
}

[[nodiscard]] std::vector<Check> core_checks(const std::vector<CoreBuild>& builds);

}  // namespace mbrx::sim
