// The way from the DAC words to the loads.
#include <hwy/targets.h>

#include <unsupported/Eigen/FFT>

#include "mbrx/sim/front_end.hpp"
#include "mbrx/sim/rtl_board.hpp"
#include "support/catch.hpp"
#include "support/signals.hpp"

namespace mbrx::test {
namespace {

/// With this load, one DAC code makes one ADC code.
constexpr double unit_ohm = 80;

/// A millisecond of the DAC words' error as a noiseless ADC sees it, in lines 1 kHz apart.
std::vector<Complex> error_spectrum(Complex ohm, double corner_hz, double hz, std::uint32_t mode) {
  const auto codes_with = [&](bool words) {
    sim::FrontEnd front_end({.adc_snr_db = 100,
                             .channels = {{1, {{ohm}}}},
                             .dac_quantises = words,
                             .dac_low_pass_hz = corner_hz},
                            {1});
    std::vector<double> codes;
    // So small a carrier lets a large load magnify the error over the ADC's steps.
    cmodel::FrameDrive drive{{.tuning = {spec::tuning_word(hz)}, .amplitude = {40}, .mode = mode}};
    for (; drive.frame < 12; ++drive.frame) {
      drive.phase[0] = drive.settings.tuning[0] * drive.frame * spec::frame_samples;
      const auto frame = front_end(drive).adc.codes;
      if (drive.frame >= 2) codes.insert(codes.end(), frame.begin(), frame.end());
    }
    return codes;
  };
  std::vector<double> error = codes_with(true);
  const std::vector<double> sine = codes_with(false);
  std::transform(error.begin(), error.end(), sine.begin(), error.begin(), std::minus());
  std::vector<Complex> lines;
  Eigen::FFT<double>().fwd(lines, error);
  return lines;
}

/// Settings for each kind of change, the first with a start.
std::vector<Settings> changes() {
  std::vector<Settings> all{{.map = {1}}};
  for (const auto& [generator, plain] : {std::pair{Generator{2e3, 0.2}, false},
                                         {{2e3, 0}, false},
                                         {{456'789.1, 0.7}, false},
                                         {{456'789.1, 0.7}, true},
                                         {{49e3, 0.01}, false}}) {
    Settings settings = all.back();
    settings.generators[all.size() % 3] = generator;
    settings.plain_dac = plain;
    all.push_back(settings);
  }
  return all;
}

}  // namespace

TEST_CASE("The loads carry the RTL's DAC words, in both modes and on any number of threads",
          "[threads]") {
  // The RTL's three ports are summed into its ADC port, so one wrong word changes the envelopes.
  auto rtl = std::make_unique<sim::RtlBoard>(1, silence(1));
  rtl->harness().before_edge = [](const sim::ProbePins& pins) {
    pins.set_adc_code(
        0, static_cast<std::int16_t>(pins.dac_code(0) + pins.dac_code(1) + pins.dac_code(2)));
  };
  Receiver looped(std::move(rtl));
  std::vector<Frame> expected;
  for (const Settings& settings : changes()) {
    looped.configure(settings);
    if (expected.empty()) looped.start();
    for (int count = 0; count < 50; ++count) expected.push_back(looped.read());
  }

  const sim::Channel all_three{{unit_ohm}, 1, {{2, {unit_ohm}}, {3, {unit_ohm}}}};
  const sim::Scenario scenario{
      .adc_snr_db = 100, .channels = {{1, all_three}}, .dac_quantises = true, .dac_low_pass_hz = 0};
  for (const std::size_t threads : {1, 2, 5}) {
    Receiver model(
        sim::open_board("model", {.scenario = scenario, .channels = 1, .threads = threads}));
    for (int run = 0; run < 2; ++run) {
      for (const Frame& frame : expected) {
        if (frame.index == 0 || frame.epoch != expected[frame.index - 1].epoch)
          model.configure(*frame.settings);
        if (frame.index == 0) model.start();
        CAPTURE(threads, run, frame.index);
        REQUIRE(model.read().words[0] == frame.words[0]);
      }
    }
  }
}

TEST_CASE("The reconstruction filter is a third-order Butterworth low-pass") {
  const std::size_t corner_khz = GENERATE(2000, 4000);
  const auto steps = error_spectrum(300 * unit_ohm, 0, 49'123.4, 0);
  const auto smooth =
      error_spectrum(300 * unit_ohm, 1e3 * static_cast<double>(corner_khz), 49'123.4, 0);
  for (const double ratio : {0.75, 1.0, 2.0}) {
    const auto khz = static_cast<std::size_t>(ratio * static_cast<double>(corner_khz));
    double passed = 0;
    double offered = 0;
    for (std::size_t line = khz - 50; line <= khz + 50; ++line) {
      passed += std::norm(smooth[line]);
      offered += std::norm(steps[line]);
    }
    CAPTURE(corner_khz, ratio);
    CHECK_THAT(db(passed / offered) / 2, WithinAbs(-db(1 + std::pow(ratio, 6)) / 2, 0.5));
  }
}

TEST_CASE("The default filter leaves a hundredth of a code of the shaped noise") {
  const auto rms_codes = [](double corner_hz) {
    const auto lines = error_spectrum(300 * unit_ohm, corner_hz, 49'123.4, 0);
    double power = 0;
    for (const Complex line : lines) power += std::norm(line);
    return std::sqrt(power) / static_cast<double>(lines.size()) / 300;
  };
  CHECK_THAT(rms_codes(0), WithinAbs(1, 0.02));  // 1/6 from rounding and dither, times 1 + 4 + 1
  CHECK_THAT(rms_codes(sim::Scenario().dac_low_pass_hz), WithinAbs(0.005, 0.001));
}

TEST_CASE("The DAC words' error at the carrier meets a reactance too, on every SIMD target") {
  const std::size_t khz = GENERATE(2, 50, 480);
  const std::uint32_t plain = spec::mode::plain_dac.with(1);
  const Complex load = Complex(1, -2) * 200.0 * unit_ohm;
  const double hz = 1e3 * static_cast<double>(khz);
  const Complex unfiltered = error_spectrum(load.real(), 0, hz, plain)[khz];
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    CAPTURE(khz, hwy::TargetName(target));
    CHECK(std::abs(error_spectrum(load, 2e6, hz, plain)[khz] / unfiltered - Complex(1, -2)) < 0.02);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST_CASE("An exact sine and the DAC words give the same rows, within the noise") {
  const auto rows_with = [](bool words) {
    sim::BoardOptions options = numbered_loads(18);
    options.scenario.dac_quantises = words;
    Receiver receiver(sim::open_board("model", options));
    receiver.configure({{{{2e3, 0.1}, {50e3, 1}, {499e3, 2}}}});
    receiver.start();
    return read_rows(receiver, 100, 500);
  };
  const auto sine = rows_with(false);
  const auto words = rows_with(true);
  // Both have the same seed, so little of the ADC's noise is left in their difference.
  for (std::size_t c = 0; c < 18; ++c) {
    double noise = 0;
    double difference = 0;
    for (std::size_t n = 0; n < sine.size(); ++n) {
      noise += std::norm(sine[n].codes[c] - component(sine, c));
      difference += std::norm(words[n].codes[c] - sine[n].codes[c]);
    }
    CAPTURE(c);
    CHECK(difference > 0);
    CHECK(std::sqrt(difference / noise) < 0.5);
  }
}

}  // namespace mbrx::test
