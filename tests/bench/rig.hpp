#pragma once

#include "mbrx/bench/measurements.hpp"
#include "support/catch.hpp"
#include "support/meddler.hpp"
#include "support/program.hpp"
#include "support/signals.hpp"

namespace mbrx::test {

inline sim::Scenario shipped(const std::string& name) {
  return sim::read_scenario(source_dir / "sim/scenarios" / (name + ".toml"));
}

/// The first channels of a board, as if it had no others.
inline sim::Scenario cut_to(sim::Scenario scenario, std::size_t channels) {
  scenario.channels.erase(scenario.channels.upper_bound(channels), scenario.channels.end());
  std::erase_if(scenario.leaks,
                [=](const sim::Leak& leak) { return std::max(leak.from, leak.to) > channels; });
  return scenario;
}

/// A model board on a bench, with the true DAC words. `fixture` stands in for the simulator's own,
/// if given.
struct Rig {
  explicit Rig(sim::Scenario scenario, std::size_t channels, Fixture* fixture = nullptr)
      : receiver(open(std::move(scenario), channels)),
        bench(receiver, fixture != nullptr ? *fixture : *relays) {}

  bench::Result measure(std::string_view name, std::optional<double> seconds = {}) {
    const bench::Measurement& measurement = bench::measurement(name);
    return measurement.run(bench, conditions, seconds.value_or(measurement.default_seconds));
  }

  std::shared_ptr<sim::SimulatedFixture> relays = std::make_shared<sim::SimulatedFixture>();
  Meddler* cable = nullptr;
  Receiver receiver;
  bench::Bench bench;
  bench::Conditions conditions;

 private:
  std::unique_ptr<Transport> open(sim::Scenario scenario, std::size_t channels) {
    scenario.fixture = relays;
    scenario.dac_quantises = true;
    auto meddler = std::make_unique<Meddler>(
        sim::open_board("model", {.scenario = scenario, .channels = channels, .threads = 1}));
    cable = meddler.get();
    return meddler;
  }
};

/// The worst channel's.
inline bench::Figure figure(const bench::Result& result, std::string_view key) {
  const bench::Column* column = result.column(key);
  REQUIRE(column != nullptr);
  return column->figures[column->worst()];
}

}  // namespace mbrx::test
