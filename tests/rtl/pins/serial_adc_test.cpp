// The ADCs' logic alone: its control wires, to the clock. adc_test.cpp has it on the board.
#include <map>

#include "serial_adc_checks.hpp"

namespace mbrx::sim {
namespace {

constexpr int wake_clocks = 24'000;

/// For each wire, the clocks on which it turns active and idle again.
using Edges = std::map<std::string_view, std::vector<std::int64_t>>;

std::array<std::pair<std::string_view, bool>, 8> active_wires(const Vadc& rtl) {
  constexpr unsigned all_lanes = (1U << SerialAdcTestbench::chips * SerialAdcTestbench::lanes) - 1;
  return {{{"translator", rtl.sdio_to_adc_o != 0},
           {"drive", rtl.sdio_drive_o != 0},
           {"select", rtl.csb_n_o != 0b111},
           {"clock", rtl.sclk_o != 0},
           {"stop", rtl.stop_clocks_o != 0},
           {"reset", rtl.reset_dividers_o != 0},
           {"rewind", rtl.delay_rewind_n_o != all_lanes},
           {"step", rtl.delay_step_o != 0}}};
}

/// Lays out what set-up should do on the wires, one job after another.
class Schedule {
 public:
  Edges edges;
  std::vector<SerialAdcTestbench::Transfer> transfers;
  std::int64_t clock = 0;

  void wait(int clocks) { clock += clocks + 1; }

  /// Slots of 16 clocks: a lead-in, a bit each with SCLK rising in the middle, and a lead-out.
  void transfer(unsigned chips, unsigned bits) {
    transfers.push_back({chips, bits});
    const bool reads = bits >> 23 != 0;
    const int last_driven_edge = 16 * (reads ? 16 : 24) + 8;
    ++clock;
    pulse("translator", 0, last_driven_edge + 5);
    pulse("drive", 8, last_driven_edge + 3);
    pulse("select", 16, 16 * 25 + 4);
    for (int slot = 1; slot <= 24; ++slot) pulse("clock", 16 * slot + 8, 16 * slot + 16);
    clock += 16 * 26;
  }

  void write(std::initializer_list<unsigned> writes) {
    for (const unsigned bits : writes) transfer(0b111, bits);
  }

  /// The dividers are reset only while their clocks stand still.
  void restart() {
    ++clock;
    pulse("stop", 8, 40);
    pulse("reset", 16, 24);
    wait(50);
  }

  /// Each tap of the sweep and each position gets a dwell. The walk back to the eye is quicker.
  void train(const TrainedLane& lane) {
    constexpr int dwell = 32;
    ++clock;
    rewind_and_step(127, dwell);
    clock += 128 * dwell;
    rewind_and_step(lane.tap, 4);
    const int walk_dwells = 4 * lane.tap / dwell + 1;
    clock += (walk_dwells + 1 + lane.positions_tried) * dwell;
  }

 private:
  void pulse(std::string_view wire, int from, int to) {
    edges[wire].insert(edges[wire].end(), {clock + from, clock + to});
  }

  void rewind_and_step(int steps, int step_clocks) {
    pulse("rewind", 0, 16);
    clock += 32;
    for (int n = 1; n <= steps; ++n) pulse("step", n * step_clocks - 1, n * step_clocks);
  }
};

Schedule expected_schedule(const SerialAdcTestbench& testbench) {
  Schedule schedule{.clock = testbench.clock + 1};
  schedule.wait(wake_clocks);
  for (const unsigned chip : {1, 2, 4}) schedule.transfer(chip, 0x800100);
  schedule.write({0x0803, 0xFF01, 0x0800, 0xFF01, 0x040F, 0x050F, 0x1400, 0x0D0C, 0xFF01});
  schedule.wait(wake_clocks);
  schedule.restart();
  for (const TrainedChip& chip : expected_training(testbench)) {
    for (const TrainedLane& lane : chip) schedule.train(lane);
  }
  ++schedule.clock;
  schedule.write({0x0D00, 0xFF01});
  schedule.wait(64);  // for the training word to leave the ADCs
  return schedule;
}

/// Checks a whole set-up, from the end of a reset.
void check_set_up(SerialAdcTestbench& testbench) {
  const Schedule expected = expected_schedule(testbench);
  Edges edges;
  std::array<bool, 8> was_active{};
  const std::uint32_t status = finish_set_up(testbench, [&] {
    const auto wires = active_wires(testbench.rtl);
    for (std::size_t n = 0; n < wires.size(); ++n) {
      const auto& [wire, active] = wires[n];
      if (std::exchange(was_active[n], active) != active) edges[wire].push_back(testbench.clock);
    }
  });

  REQUIRE(testbench.transfers == expected.transfers);
  for (const auto& wire : expected.edges) {
    CAPTURE(wire.first);
    const std::vector<std::int64_t>& seen = edges[wire.first];
    REQUIRE(seen.size() == wire.second.size());
    const auto differ = std::mismatch(seen.begin(), seen.end(), wire.second.begin());
    if (differ.first != seen.end()) REQUIRE(*differ.first == *differ.second);
  }
  CHECK(testbench.clock == expected.clock);
  CHECK(status == status_word(0b111, 0b111, 0b111));
  check_lanes(testbench);
}

void check_all_idle(const SerialAdcTestbench& testbench) {
  for (const auto& wire : active_wires(testbench.rtl)) {
    CAPTURE(wire.first);
    CHECK_FALSE(wire.second);
  }
  CHECK(testbench.rtl.status_o == (status_word(0, 0, 0) | spec::adc_status::busy.with(1)));
  CHECK(testbench.rtl.locked_o == 0);
}

TEST_CASE("reset leaves the ADC logic idle, whatever state it powers up in", "[serial-adc]") {
  SerialAdcTestbench testbench(GENERATE(range(1, 17)));
  check_all_idle(testbench);
  testbench.run_clocks(100);
  check_all_idle(testbench);
}

TEST_CASE("set-up sends its script, with the stated timing on every wire", "[serial-adc]") {
  SerialAdcTestbench testbench;
  int number = 0;
  for (SerialAdcTestbench::Chip& chip : testbench.chip) {
    for (SerialAdcTestbench::Lane& lane : chip.lane) {
      lane.eye_start = 2 * number + number % 2;
      lane.position += number++ % 5 - 2;
    }
  }
  check_set_up(testbench);
}

TEST_CASE("reset cuts any job of set-up short, and set-up begins afresh", "[serial-adc]") {
  SerialAdcTestbench testbench(2);
  const Vadc& rtl = testbench.rtl;
  const auto run_until_set = [&](const auto& wire) {
    for (int n = 0; n < 3 * wake_clocks && wire == 0; ++n) testbench.run_clocks(1);
    REQUIRE(wire != 0);
  };

  // The SPI pins leave the FPGA, and go idle on the very first clock.
  run_until_set(rtl.sclk_o);
  testbench.reset(1);
  check_all_idle(testbench);

  run_until_set(rtl.reset_dividers_o);
  testbench.reset();
  check_all_idle(testbench);

  run_until_set(rtl.delay_step_o);
  testbench.request_training();  // is forgotten too
  testbench.reset();
  check_all_idle(testbench);
  check_set_up(testbench);
}

}  // namespace
}  // namespace mbrx::sim
