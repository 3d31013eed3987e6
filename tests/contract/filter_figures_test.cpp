// The filters' rows of the table in docs/figures.md, measured with tones. What the
// coefficients say of all frequencies is in core_figures_test.cpp.
#include "mbrx/cmodel/receiver.hpp"
#include "support/catch.hpp"
#include "support/signals.hpp"

namespace mbrx::test {
namespace {

/// Tones beside a 50 kHz carrier, each of 2000 codes and phase 0, and what became of them.
std::vector<Complex> measured_gains(const std::vector<double>& offsets_hz, std::size_t count,
                                    int rate_hz) {
  std::vector<Tone> tones;
  for (const double offset : offsets_hz) tones.push_back({50e3 + offset, 2000});
  const auto rows = receive(dithered(tones), tones.size(), 50e3, count, rate_hz);
  std::vector<Complex> gains;
  for (const double offset : offsets_hz)
    gains.push_back(component(rows, gains.size(), offset) / 2e3);
  return gains;
}

}  // namespace

TEST_CASE("A tone reads its own amplitude and phase, within 0.001 dB and 0.001 degrees") {
  // At 2 kHz the product at 4 kHz is in the pass band; 100 rows hold a whole number of its turns.
  const double hz = GENERATE(2e3, 49e3, 50e3, 51e3, 123'456.789, 500e3);
  const std::vector<Tone> tones{{hz, 2000}, {hz, 1500.0 * turn(0.1)}, {hz, 1000.0 * turn(-0.37)}};
  const auto rows = receive(dithered(tones), tones.size(), hz, 100);
  for (std::size_t c = 0; c < tones.size(); ++c) {
    const Complex ratio = component(rows, c) / tones[c].amplitude;
    CAPTURE(hz, c);
    CHECK(std::abs(db(std::abs(ratio))) <= 0.001);
    CHECK(std::abs(degrees(ratio)) <= 0.001);
  }
}

TEST_CASE("At 10 kS/s the pass band is flat within 0.01 dB to 4 kHz, with linear phase") {
  // The rows' times have the delay taken out, so linear phase means none at all.
  for (const Complex ratio : measured_gains({-4000, -2345, -100, 700, 3210, 4000}, 100, 10000)) {
    CHECK(std::abs(db(std::abs(ratio))) <= 0.01);
    CHECK(std::abs(degrees(ratio)) <= 0.001);
  }
}

TEST_CASE("Whatever folds into the pass band is 120 dB down") {
  // A full-scale product at the edge of each stage's stop band, and at
  // 50 and 100 kHz, where ADC offset and the sum frequency fall on 0 Hz.
  for (const double hz : {6e3, -6e3, 14e3, 36e3, 44e3, 50e3, 100e3, 196e3, 204e3, 396e3}) {
    cmodel::Decimator decimator;
    double largest_words = 0;
    for (std::size_t n = 0; n < 60 * spec::frame_samples; ++n) {
      const Complex product =
          2048 * 131071 / 2.0 * turn(hz * static_cast<double>(n) / sample_rate_hz);
      const auto result = decimator
                              .step({static_cast<std::int32_t>(std::lround(product.real())),
                                     static_cast<std::int32_t>(std::lround(product.imag()))})
                              .fir2;
      if (result && n / spec::frame_samples >= spec::settling_frames) {
        largest_words = std::max(largest_words, std::hypot(result->i, result->q));
      }
    }
    CAPTURE(hz);
    CHECK(largest_words <= 2048 * spec::words_per_code * 1e-6);
  }
}

TEST_CASE("At 500 S/s the band is flat to 200 Hz, and -6 dB at 250 Hz") {
  const auto gains = measured_gains({-200, 35, 200, 250}, 10, 500);
  for (std::size_t c = 0; c < gains.size(); ++c) {
    CHECK_THAT(db(std::abs(gains[c])), WithinAbs(c < 3 ? 0 : db(0.5), 0.01));
    CHECK(std::abs(degrees(gains[c])) <= 0.001);
  }
}

TEST_CASE("A carrier 1 kHz away is 130 dB down at 500 S/s") {
  // It folds to exactly 0 Hz, so it shows in the mean; 18 channels' noise then averages out.
  // The ADC is noisy enough to have no harmonics of its own.
  const std::size_t neighbour = GENERATE(1, 3);
  sim::BoardOptions options{.scenario = {.adc_snr_db = 66, .dac_quantises = true}};
  for (std::size_t number = 1; number <= 18; ++number) {
    options.scenario.channels[number] = {{275}, neighbour};
  }
  Receiver receiver(sim::open_board("model", options));
  receiver.configure({.map = std::vector(18, 2)});
  receiver.start();
  const auto rows = read_rows(receiver, 150, 500);

  Complex mean;
  for (std::size_t c = 0; c < 18; ++c) mean += component(rows, c) / 18.0;
  CHECK(rows.back().overloaded == 0);
  CHECK(db(std::abs(mean) * ohms_per_code(receiver.identity(), 1) / 275) <= -130);
}

}  // namespace mbrx::test
