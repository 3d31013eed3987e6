// The generators' rows of the table in docs/figures.md.
#include <unsupported/Eigen/FFT>

#include "mbrx/base/error.hpp"
#include "mbrx/cmodel/nco.hpp"
#include "mbrx/sim/rtl_board.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"
#include "support/signals.hpp"

namespace mbrx::test {
namespace {

/// The largest line of the oscillator's difference from an exact one. With `periods` that fill the
/// record no window is needed; otherwise a Hann window's worst loss between bins is added back.
double spur_dbc(double hz, std::size_t samples, bool periods) {
  const std::uint64_t tuning = spec::tuning_word(hz);
  cmodel::Nco nco(tuning, 0);
  std::vector<Complex> error;
  for (std::size_t n = 0; n < samples; ++n) {
    const auto [i, q] = nco.step();
    const double turns = std::ldexp(static_cast<double>(tuning * n & spec::phase_mask), -48);
    const double window =
        periods ? 1
                : 1.18 * (1 - turn(static_cast<double>(n) / static_cast<double>(samples)).real());
    error.push_back(window * (Complex(i, q) / 131071.0 - turn(-turns)));
  }
  std::vector<Complex> spectrum;
  Eigen::FFT<double>().fwd(spectrum, error);
  double largest = 0;
  for (const Complex line : spectrum) largest = std::max(largest, std::abs(line));
  return -db(largest / static_cast<double>(samples));
}

}  // namespace

TEST_CASE("NCO spurs are 120 dB down at the default frequencies") {
  const double hz = GENERATE(49e3, 50e3, 51e3);
  const double spur = spur_dbc(hz, 60'000, true);
  CAPTURE(hz);
  CHECK(spur >= 120);
}

TEST_CASE("NCO spurs are 110 dB down at any frequency") {
  // Short periods are the worst case, because the error falls into few lines.
  double worst = 1000;
  for (std::size_t period = 120; period <= 1000; ++period) {
    worst = std::min(worst, spur_dbc(sample_rate_hz / static_cast<double>(period), period, true));
  }
  for (int step = 0; step < 40; ++step) {
    worst = std::min(worst, spur_dbc(2e3 * std::pow(1.152, step), 1 << 16, false));
  }
  CHECK(worst >= 110);
}

TEST_CASE("The sine is within its stated error at every phase") {
  const cmodel::Sine sine;
  double worst = 0;
  for (std::uint32_t phase = 0; phase < 1U << 24; ++phase) {
    worst =
        std::max(worst, std::abs(sine(phase) - 131071 * std::sin(2 * pi * (phase + 0.5) / 0x1p24)));
  }
  CHECK(worst <= 0.61);
}

TEST_CASE("Generators tune from 2 to 500 kHz in steps finer than 1 mHz") {
  Receiver receiver(sim::open_board("model", {.channels = 1}));
  const std::size_t g = GENERATE(0, 1, 2);
  Settings settings;
  for (const double hz : {2e3, 2000.001, 49'000.0005, 499'999.999, 500e3}) {
    settings.generators[g] = {hz, 0.1};
    CHECK_THAT(receiver.configure(settings).generators[g].frequency_hz, WithinAbs(hz, 1e-6));
  }
  for (const double hz : {1999.999, 500'000.001}) {
    settings.generators[g].frequency_hz = hz;
    CHECK_THROWS_AS(receiver.configure(settings), InputError);
  }
}

TEST_CASE("Each DAC port carries its own frequency and current") {
  auto rtl = std::make_unique<sim::RtlBoard>(1, silence(1));
  std::array<std::vector<double>, 3> codes;
  rtl->harness().before_edge = [&](const sim::ProbePins& pins) {
    for (std::size_t g = 0; pins.driving != 0 && g < 3; ++g) codes[g].push_back(pins.dac_code(g));
  };
  Receiver receiver(std::move(rtl));
  const bool plain = GENERATE(false, true);
  const Settings settings = receiver.configure(
      {.generators = {{{2e3, 0.05}, {50e3, 1}, {500e3, 10}}}, .plain_dac = plain});
  receiver.start();
  while (codes[0].size() < 30'000) receiver.read();

  for (std::size_t g = 0; g < 3; ++g) {
    const auto [hz, ma] = settings.generators[g];
    const double peak = ma * std::numbers::sqrt2 / 20 * 8192;
    double worst = 0;
    for (std::size_t n = 0; n < codes[g].size(); ++n) {
      const double exact = peak * turn(hz * static_cast<double>(n) / sample_rate_hz).real();
      worst = std::max(worst, std::abs(codes[g][n] - exact));
    }
    CHECK(worst <=
          (plain ? 0.5 : 4) + 0.61 / 16);  // its own rounding, and the sine's error scaled down
  }
}

TEST_CASE("Generators are off after reset, whatever state the design woke up in") {
  sim::Harness harness(1, silence(1), {.seed = GENERATE(range<std::uint64_t>(1, 20))});
  std::uint64_t any_bits = 0;
  for (int clock = 0; clock < 13'000; ++clock, harness.clock()) any_bits |= harness.pins().dac;
  CHECK(any_bits == 0);
  CHECK(harness.from_board.empty());
}

TEST_CASE("The RTL has 18 channels by default, and elaborates with 1 to 24") {
  CHECK(Receiver(sim::open_board("rtl", {})).identity().channels == 18);

  const std::string rtl = source_dir / "rtl";
  const auto elaborate = [&](int channels) {
    return Folder().run(fmt::format(
        "verilator --lint-only -Wall -y {0} -y {0}/common -y {0}/control -y {0}/dsp -y {0}/link "
        "-GCHANNELS={1} {0}/mbrx_top.v",
        rtl, channels));
  };
  for (const int channels : {1, 2, 7, 16, 17, 24}) CHECK(elaborate(channels).err.empty());
  for (const int channels : {0, 25}) CHECK(elaborate(channels).status != 0);
  CHECK_THAT(elaborate(25).err, Says("channels_must_be_1_to_24"));
}

}  // namespace mbrx::test
