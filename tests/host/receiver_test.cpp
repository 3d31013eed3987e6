#include "mbrx/base/error.hpp"
#include "mbrx/sim/rtl_board.hpp"
#include "support/catch.hpp"
#include "support/signals.hpp"

namespace mbrx::test {

using namespace std::chrono_literals;
namespace reg = spec::reg;

TEST_CASE("The driver identifies a board and returns the achieved settings") {
  Receiver receiver(sim::open_board(GENERATE("model", "rtl"), {}));
  CHECK(receiver.identity().channels == 18);
  CHECK(receiver.identity().fifo_bytes / 132 >= 800);  // 80 ms of frames

  const Settings achieved = receiver.configure({{{{12'345.6789, 0.7}, {50e3, 0}, {500e3, 10}}}});
  CHECK(achieved.map == std::vector{1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 3, 3, 3, 3, 3, 3, 3, 3});
  CHECK_THAT(achieved.generators[0].current_ma, WithinAbs(0.7, 0.00006));
  CHECK(achieved.generators[1].current_ma == 0);

  receiver.start();
  const double tuning = receiver.read_register(reg::tuning_high[0]) * 0x1p32 +
                        receiver.read_register(reg::tuning_low[0]);
  CHECK(achieved.generators[0].frequency_hz == tuning * 60e6 / 0x1p48);
  CHECK(receiver.configure(achieved).generators[2].current_ma == achieved.generators[2].current_ma);
}

TEST_CASE("Current is limited to 0.1 mA per kHz and 10 mA, unless the load is not a person") {
  Receiver receiver(sim::open_board("model", {.channels = 1}));
  const auto [hz, limit_ma] =
      GENERATE(table<double, double>({{2e3, 0.2}, {49e3, 4.9}, {100e3, 10}, {500e3, 10}}));
  Settings settings;
  settings.generators[2] = {hz, limit_ma};
  const Settings achieved = receiver.configure(settings);
  CHECK(achieved.generators[2].current_ma <= limit_ma);
  CHECK_NOTHROW(receiver.configure(achieved));

  settings.generators[2].current_ma = limit_ma * 1.001;
  CHECK_THROWS_WITH(receiver.configure(settings),
                    Says("generator 3") && Says("limit for a person"));
  settings.load_may_be_a_person = false;
  CHECK(receiver.configure(settings).generators[2].current_ma > limit_ma);
  settings.generators[2].current_ma = 15;
  CHECK_THROWS_WITH(receiver.configure(settings), Says("outside this board's range"));
}

TEST_CASE("Refused settings leave a running stream as it was") {
  Receiver receiver(sim::open_board("model", numbered_loads(2)));
  receiver.start();
  REQUIRE(read_rows(receiver, 1).size() == 1);
  CHECK_THROWS_WITH(receiver.configure({.map = {1, 2, 3}}), Says("3 entries for 2 channels"));
  CHECK_THROWS_WITH(receiver.configure({.map = {1, 4}}), Says("channel 2 generator 4"));
  CHECK_THROWS_WITH(receiver.configure({.word_bits = 20}), Says("24 or 16"));
  CHECK_THROWS_AS(receiver.configure({{{{NAN, 1}, {50e3, 1}, {51e3, 1}}}}), InputError);
  CHECK_THROWS_AS(receiver.configure({{{{49e3, -1}, {50e3, 1}, {51e3, 1}}}}), InputError);
  CHECK(receiver.read().settled());
}

TEST_CASE("New settings act together, and each frame is scaled by its own") {
  Receiver receiver(sim::open_board(GENERATE("model", "rtl"), numbered_loads(18)));
  receiver.start();
  REQUIRE(read_rows(receiver, 1).size() == 1);
  receiver.configure({{{{100e3, 0.5}, {200e3, 1.5}, {300e3, 2}}}, std::vector(18, 3), 16});

  RowMaker maker(18, 10000);
  std::size_t unsettled = 0;
  for (int k = 0; k < 55; ++k) {
    const Frame frame = receiver.read();
    CHECK(frame.has(spec::flag::narrow) == (frame.settings->word_bits == 16));
    const Row* row = maker.push(frame);
    if (row == nullptr) ++unsettled;
    if (row != nullptr)
      CHECK(std::abs(impedance_ohm(receiver.identity(), *row, 7) - numbered_load(7)) < 0.02);
  }
  CHECK(unsettled == sim::impulse_response().size() / 6000);
}

TEST_CASE("A gap is reported with its exact length, and moves no later time") {
  auto owner = board("model", 18, silence(18));
  sim::Board& simulated = *owner;
  Receiver receiver(std::move(owner));
  receiver.start();
  simulated.run_unread(150ms);

  constexpr std::int64_t kept = (131072 - 64) / 132;
  for (std::int64_t index = 0; index < kept; ++index) REQUIRE(receiver.read().lost_before == 0);
  const Frame after = receiver.read();
  CHECK(after.lost_before == 1500 - kept);
  CHECK(after.index == 1500);
  CHECK(after.time_s() == (1500 - 22) / 1e4);
  CHECK(receiver.read_register(reg::dropped_frames.address) == 1500 - kept);
}

TEST_CASE("Generators turn off when the host has been silent for a second", "[slow]") {
  auto owner = std::make_unique<sim::RtlBoard>(1, silence(1));
  sim::RtlBoard& rtl = *owner;
  std::uint64_t last_drive = 0;
  std::uint64_t last_command = 0;
  rtl.harness().before_edge = [&](const sim::ProbePins& pins) {
    if (pins.dac != 0) last_drive = rtl.harness().clocks();
    if (pins.rx_valid != 0) last_command = rtl.harness().clocks();
  };
  Receiver receiver(std::move(owner));
  receiver.start();
  rtl.run_unread(1001ms);
  CHECK_THAT(static_cast<double>(last_drive - last_command) / 60e6, WithinAbs(1, 0.0002));

  // They stay off, and the frames say so, until the host applies settings again.
  const std::uint64_t off_since = last_drive;
  CHECK(spec::state::watchdog.is_set(receiver.read_register(reg::state.address)));
  while (receiver.read().index < 10'000) {
  }
  CHECK(receiver.read().has(spec::flag::watchdog));
  CHECK(last_drive == off_since);
  receiver.configure({});
  while (receiver.read().has(spec::flag::watchdog)) {
  }
  CHECK(last_drive > off_since);
}

TEST_CASE("Reading keeps the generators on, and the sync output has a pulse each second",
          "[slow]") {
  Receiver receiver(board("model", 1, silence(1)));
  receiver.start();
  int wrong = 0;
  for (int index = 0; index < 22'000; ++index) {
    const Frame frame = receiver.read();
    if (frame.has(spec::flag::watchdog)) ++wrong;
    if (frame.has(spec::flag::sync_level) != (index % 10'000 < 1000)) ++wrong;
  }
  CHECK(wrong == 0);
}

TEST_CASE("Destroying the driver turns the generators off") {
  auto owner = std::make_unique<sim::RtlBoard>(1, silence(1));
  std::vector<bool> driving;
  owner->harness().before_edge = [&](const sim::ProbePins& pins) {
    driving.push_back(pins.dac != 0);
  };
  {
    Receiver receiver(std::move(owner));
    receiver.start();
    receiver.read();
    CHECK(driving.back());
  }
  CHECK_FALSE(driving.back());
}

TEST_CASE("Registers read back, and bad accesses are named") {
  Receiver receiver(sim::open_board(GENERATE("model", "rtl"), {.channels = 1}));
  receiver.write_register(reg::scratch.address, 0xDEADBEEF);
  CHECK(receiver.read_register(reg::scratch.address) == 0xDEADBEEF);
  CHECK_THROWS_WITH(receiver.read_register(reg::source[1]), Says("no register at 0x41"));
  CHECK_THROWS_WITH(receiver.write_register(reg::identity.address, 1), Says("read-only"));
  CHECK_THROWS_WITH(receiver.write_register(reg::source[0], 3), Says("does not fit"));
  CHECK_THROWS_WITH(receiver.read(), Says("start()"));
}

TEST_CASE("A snapshot holds the very codes of its channel, and costs the stream nothing") {
  const auto code = [](std::size_t channel, std::uint64_t sample) {
    return static_cast<std::int16_t>((sample * 7 + channel * 1000) % 4093 - 2046);
  };
  Receiver receiver(board(GENERATE("model", "rtl"), 18, sim::from_function(18, code)));
  receiver.start();
  CHECK_THROWS_WITH(receiver.read_snapshot(), Says("take_snapshot()"));
  receiver.take_snapshot(5);
  const Snapshot snapshot = receiver.read_snapshot();
  std::vector<std::int16_t> expected;
  for (std::uint64_t n = 0; n < 16384; ++n)
    expected.push_back(code(4, std::llround(snapshot.time_s * 60e6) + n));
  CHECK((snapshot.codes == expected));
  for (std::int64_t index = 0; index < 10; ++index) CHECK(receiver.read().index == index);
  CHECK_THROWS_WITH(receiver.take_snapshot(19), Says("channels 1 to 18"));
}

TEST_CASE("A marker is timed to the sample") {
  sim::BoardOptions options{.scenario = {.markers = {{12'345 / 60e6, 1e-5}}}, .channels = 24};
  Receiver receiver(sim::open_board(GENERATE("model", "rtl"), options));
  receiver.start();
  for (int index = 0; index < 5; ++index) {
    CHECK(receiver.read().marker_s.value_or(0) == (index == 2 ? 12'345 / 60e6 : 0));
  }
}

}  // namespace mbrx::test
