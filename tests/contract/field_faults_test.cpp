// Faults that users of other down-converters and lock-ins have met; docs/verification.md has the
// reports.
#include <random>

#include "mbrx/sim/front_end.hpp"
#include "mbrx/sim/rtl_board.hpp"
#include "support/catch.hpp"
#include "support/signals.hpp"

namespace mbrx::test {

using namespace std::chrono_literals;

TEST_CASE("Zero-mean noise leaves no spike at 0 Hz") {
  // Half a step is what truncation would leave. Sparse noise is about a step, and the mean of
  // 24000 words is known to a hundredth.
  std::minstd_rand random(1);
  const auto noise = [&](std::size_t, std::uint64_t) -> std::int16_t {
    const auto draw = random() % 2048;
    return draw == 0 ? 1 : draw == 1 ? -1 : 0;
  };
  const auto rows = receive(sim::from_function(12, noise), 12, 50e3, 2000);
  Complex mean_words;
  for (std::size_t c = 0; c < 12; ++c) mean_words += component(rows, c) * 2048.0 / 12.0;
  CHECK(std::abs(mean_words) < 0.05);
  CHECK(rows[0].codes != rows[1].codes);
}

TEST_CASE("The phase slope against an independent tone matches the reported frequency") {
  constexpr double tone_hz = 123'457;
  Receiver receiver(board("model", 1, dithered({{tone_hz, 2000}})));
  const double reported_hz =
      receiver.configure(tuned_to(123'456.789, 1)).generators[0].frequency_hz;
  receiver.start();
  const auto rows = read_rows(receiver, 100, 500);
  const double turns = std::arg(rows.back().codes[0] / rows.front().codes[0]) / (2 * pi);
  CHECK_THAT(turns / (rows.back().time_s() - rows.front().time_s()),
             WithinAbs(tone_hz - reported_hz, 1e-5));
}

TEST_CASE("Channels stay coherent as the counters wrap") {
  // Three generators on one frequency, and one load seen through each.
  sim::BoardOptions options{.scenario = {.dac_quantises = true}};
  for (std::size_t number = 1; number <= 18; ++number)
    options.scenario.channels[number] = {{200}, 1};
  Receiver receiver(sim::open_board(GENERATE("model", "rtl"), options));
  receiver.configure({{{{49'999.123, 1}, {49'999.123, 1}, {49'999.123, 1}}}});
  receiver.start({.first_sequence = ~0U - 60, .first_sample = (1ULL << 48) - 360'001});

  auto rows = read_rows(receiver, 20);
  Settings settings = *rows.back().settings;
  receiver.configure(settings);  // reloads the phases from the wrapped time
  for (const Row& row : read_rows(receiver, 30)) rows.push_back(row);
  for (const Row& row : rows) {
    CHECK(row.lost_frames == 0);
    for (const std::size_t c : {0, 1, 17}) {
      CHECK(std::abs(impedance_ohm(receiver.identity(), row, c) - 200.0) < 0.01);
    }
  }
  CHECK(rows.back().sample > rows.front().sample + 90 * 6000);
}

TEST_CASE("Tuning away and back restores the phase") {
  const std::string engine = GENERATE("model", "rtl");
  auto owner = board(engine, 1, dithered({{49'321.5, 2000.0 * turn(0.2)}}));
  sim::Board& simulated = *owner;
  Receiver receiver(std::move(owner));
  receiver.configure(tuned_to(49'321.5, 1));
  receiver.start();

  std::minstd_rand random(7);
  for (int trip = 0; trip < 3; ++trip) {
    for (const double hz : {77'777.7, 49'321.5}) {
      simulated.run_unread(std::chrono::microseconds(random() % 400));
      receiver.configure(tuned_to(hz, 1));
    }
    while (receiver.read().settled() ||
           receiver.read().settings->generators[0].frequency_hz > 50e3) {
    }
    CHECK_THAT(degrees(component(read_rows(receiver, 20), 0)), WithinAbs(72, 0.001));
  }
}

TEST_CASE("Neither the initial state nor the moment of reset changes a word") {
  const auto run = [](std::uint64_t seed) {
    auto owner =
        std::make_unique<sim::RtlBoard>(1, dithered({{49e3, {900, 300}}}), sim::RunOptions{seed});
    for (std::uint64_t clock = 0; clock < seed * 1237 % 6000; ++clock) owner->harness().clock();
    owner->harness().reset();
    Receiver receiver(std::move(owner));
    receiver.start();
    std::vector<FramePacket> frames;
    while (frames.size() < 50) frames.push_back(receiver.read());
    return frames;
  };
  const auto first = run(1);
  CHECK(first.back().words[0].i > 800 * 2048);
  for (std::uint64_t seed = 2; seed < 8; ++seed) CHECK((run(seed) == first));
}

TEST_CASE("Each DAC looped back to each input gives a constant envelope") {
  const std::size_t shift = GENERATE(0, 1, 2);
  auto owner = std::make_unique<sim::RtlBoard>(24, silence(1));
  owner->harness().before_edge = [shift](const sim::ProbePins& pins) {
    for (std::size_t c = 0; c < 24; ++c) {
      pins.set_adc_code(c, static_cast<std::int16_t>(pins.dac_code((c + shift) % 3)));
    }
  };
  Receiver receiver(std::move(owner));
  Settings settings{{{{49'000.37, 3}, {171'234.5, 3}, {499'876.5, 3}}}};
  for (std::size_t c = 0; c < 24; ++c)
    settings.map.push_back(static_cast<int>((c + shift) % 3) + 1);
  const double ma = receiver.configure(settings).generators[0].current_ma;
  receiver.start();

  // The DAC's shaped rounding leaves next to nothing. One clock of skew would leave 9 codes or
  // more.
  double worst = 0;
  for (const Row& row : read_rows(receiver, 25)) {
    for (const Complex codes : row.codes) {
      worst = std::max(worst, std::abs(codes - ma * std::numbers::sqrt2 / 20 * 8192));
    }
  }
  CHECK(worst < 0.005);
}

TEST_CASE("A known tone reads its own amplitude through the Verilog") {
  const double amplitude = GENERATE(3.0, 100.0, 2040.0);
  Receiver receiver(board("rtl", 1, dithered({{49e3, amplitude}})));
  receiver.start();
  CHECK(std::abs(component(read_rows(receiver, 50), 0) - amplitude) < 0.01);
}

TEST_CASE("Hard clipping sets the flag, reads 4 over pi of full scale and flips no sign") {
  const Complex direction = turn(GENERATE(0.0, 0.3, 0.5, 0.8));
  Receiver receiver(board("rtl", 1, dithered({{49e3, 1e6 * direction}})));
  receiver.start();
  for (const Row& row : read_rows(receiver, 5)) {
    CHECK(row.overloaded == 1);
    CHECK(std::abs(row.codes[0] - 4 / pi * 2047.5 * direction) < 1);
  }
}

TEST_CASE("100 Hz above the carrier reads +100 Hz, and a capacitor reads negative X") {
  const auto rows = receive(dithered({{50'100, 1000}}), 1, 50e3, 2);
  CHECK_THAT(std::arg(rows[1].codes[0] / rows[0].codes[0]) / (2 * pi) * 1e4, WithinAbs(100, 0.1));

  // The capacitor is the running sum of the DAC's own current, with no complex number in sight.
  auto owner = std::make_unique<sim::RtlBoard>(1, silence(1));
  owner->harness().before_edge = [charge = 0](const sim::ProbePins& pins) mutable {
    charge += pins.dac_code(0);
    pins.set_adc_code(0, static_cast<std::int16_t>((charge - pins.dac_code(0) / 2) / 100));
  };
  Receiver receiver(std::move(owner));
  receiver.start();
  const Complex z = impedance_ohm(receiver.identity(), read_rows(receiver, 1)[0], 0);
  CHECK_THAT(degrees(z), WithinAbs(-90, 0.01));
}

TEST_CASE("An offset tone through the whole link has no image") {
  Receiver receiver(board("rtl", 1, dithered({{49e3 + 1300, 2000}})));
  receiver.start();
  const auto rows = read_rows(receiver, 100);
  // The dither's noise is at -124 dB. I and Q a clock apart would give -52 dB.
  CHECK(db(std::abs(component(rows, 0, -1300) / component(rows, 0, 1300))) < -110);
}

TEST_CASE("Each channel keeps its place through stalls and overflow") {
  auto owner = sim::open_board("rtl", numbered_loads(24));  // this build's FIFO holds 1.1 ms
  sim::Board& simulated = *owner;
  Receiver receiver(std::move(owner));
  receiver.start();
  std::int64_t lost = 0;
  double worst = 0;
  for (const auto stall : {0us, 330us, 1777us, 1100us, 2950us}) {
    simulated.run_unread(stall);
    for (const Row& row : read_rows(receiver, 15)) {
      lost += row.lost_frames;
      for (std::size_t c = 0; c < 24; ++c) {
        worst = std::max(worst,
                         std::abs(impedance_ohm(receiver.identity(), row, c) - numbered_load(c)));
      }
    }
  }
  CHECK(lost > 0);
  CHECK(lost == receiver.read_register(spec::reg::dropped_frames.address));
  CHECK(worst < 0.02);
}

TEST_CASE("Nothing of an aborted run appears in the next") {
  bool loud = true;
  const auto code = [&](std::size_t, std::uint64_t sample) -> std::int16_t {
    return loud && sample / 612 % 2 == 0 ? 2047 : 0;
  };
  auto owner = board(GENERATE("model", "rtl"), 1, sim::from_function(1, code));
  sim::Board& simulated = *owner;
  Receiver receiver(std::move(owner));
  receiver.start();
  REQUIRE(std::abs(read_rows(receiver, 1)[0].codes[0]) > 1000);
  simulated.run_unread(1234us);  // frames wait in the FIFO, and the filters are full

  loud = false;
  receiver.start();
  for (std::int64_t index = 0; index < 50; ++index) {
    const Frame frame = receiver.read();
    CHECK(frame.index == index);
    CHECK((frame.words[0] == Words{} && frame.overloaded() == 0));
  }
}

}  // namespace mbrx::test
