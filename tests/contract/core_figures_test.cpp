// The filters' figures for the instrument and for other converters, as in docs/core.md. They are
// the model's; tests/rtl/core_test.cpp shows that the RTL has the same words. Run with -s to see
// them.
#include <random>

#include "contract/response.hpp"
#include "support/catch.hpp"

namespace mbrx::test {
namespace {

/// To 10 kS/s from 60, 50, 65 and 125 MHz.
auto each_converter() {
  return Catch::Generators::values<cmodel::Format>({{12, 300}, {12, 250}, {14, 325}, {16, 625}});
}

template <class Function>
double largest(int from_hz, int to_hz, int step_hz, Function function) {
  double result = -1000;
  for (int hz = from_hz; hz <= to_hz; hz += step_hz) result = std::max(result, function(hz));
  return result;
}

/// The settled envelopes of tones at these offsets from the carrier, over their true amplitudes.
/// Each is the mean of 100 rows, turned back by its offset, at the time that the row describes.
std::vector<Complex> tone_gains(const cmodel::Format& format, double carrier_hz,
                                const std::vector<double>& offsets_hz) {
  constexpr std::size_t rows = 100;
  const double rate_hz = Response(format).sample_rate_hz();
  const Complex amplitude = std::ldexp(0.97, format.adc_bits - 1) * turn(0.1);
  cmodel::Ddc core({offsets_hz.size(), 1, format});
  core.tune(0, std::llround(std::ldexp(carrier_hz / rate_hz, spec::phase_bits)));

  std::vector<Complex> tones(offsets_hz.size(), amplitude);
  std::vector<Complex> steps;
  for (const double offset : offsets_hz) steps.push_back(turn((carrier_hz + offset) / rate_hz));
  std::vector<std::int16_t> codes(tones.size());
  std::vector<Complex> gains(tones.size());
  std::minstd_rand random(format.cic_ratio);  // dither, which makes the codes right on average

  for (std::size_t n = 0; n < (spec::settling_frames + rows) * format.frame_samples(); ++n) {
    const double dither = static_cast<double>(random()) / std::minstd_rand::modulus;
    for (std::size_t c = 0; c < codes.size(); ++c) {
      codes[c] = static_cast<std::int16_t>(std::floor(tones[c].real() + dither));
      tones[c] *= steps[c];
    }
    const auto& decimated = core.step(codes).decimated;
    const std::size_t frame = n / format.frame_samples();
    if (frame < spec::settling_frames) continue;
    for (std::size_t c = 0; c < codes.size(); ++c) {
      const auto& words = decimated[c].fir2;
      if (!words) continue;
      const double time_s = (static_cast<double>(frame) - 22) / 10e3;
      gains[c] += Complex(words->i, words->q) / spec::words_per_code / amplitude *
                  turn(-offsets_hz[c] * time_s) / double{rows};
    }
  }
  return gains;
}

}  // namespace

TEST_CASE("With each converter, the coefficients meet the pass bands and the stop bands") {
  const cmodel::Format format = GENERATE(each_converter());
  const Response response(format);
  CAPTURE(format.adc_bits, format.cic_ratio);

  CHECK(largest(0, 4000, 1, [&](double hz) { return std::abs(db(response(hz))); }) <= 0.01);
  double alias_db = -1000;
  for (int centre = 10'000; centre <= response.sample_rate_hz() / 2; centre += 10'000) {
    const int step_hz = centre <= 410'000 ? 10 : 1000;
    alias_db = std::max(alias_db, largest(centre - 4000, centre + 4000, step_hz,
                                          [&](double hz) { return db(response(hz)); }));
  }
  CHECK(alias_db <= -120);

  CHECK(largest(0, 200, 1, [&](double hz) { return std::abs(db(response.slow(hz))); }) <= 0.01);
  CHECK_THAT(response.slow(250), WithinAbs(0.5, 0.001));
  CHECK(largest(300, 30'000, 1, [&](double hz) { return db(response.slow(hz)); }) <= -140);
}

TEST_CASE("With other converters, tones have their amplitude and phase, and aliases are gone") {
  const cmodel::Format format = GENERATE(filter(
      [](const cmodel::Format& each) { return each != cmodel::Format{}; }, each_converter()));
  CAPTURE(format.adc_bits, format.cic_ratio);
  // The last two lie at the edges of the stop bands of the last FIR and of the CIC.
  const std::vector<Complex> gains = tone_gains(format, 50e3, {0, -4000, 2300, 6000, 196e3});

  CHECK(std::abs(db(std::abs(gains[0]))) <= 0.001);
  for (std::size_t c = 0; c < 3; ++c) {
    CHECK(std::abs(db(std::abs(gains[c]))) <= 0.01);
    CHECK(std::abs(degrees(gains[c])) <= 0.001);
  }
  for (std::size_t c = 3; c < gains.size(); ++c) CHECK(db(std::abs(gains[c])) <= -120);
}

TEST_CASE("The model of the core refuses what would stop elaboration") {
  const auto make = [](std::size_t channels, std::size_t oscillators, cmodel::Format format) {
    return cmodel::Ddc({channels, oscillators, format});
  };
  CHECK_NOTHROW(make(32, 32, {16, 365}));
  CHECK_NOTHROW(make(1, 1, {8, 12}));
  CHECK_THROWS_WITH(make(32, 1, {12, 364}), Catch::Matchers::EndsWith("365 to 4096, not 364"));
  CHECK_THROWS_AS(make(1, 1, {12, 4097}), std::invalid_argument);
  for (const std::size_t count : {0, 33}) {
    CHECK_THROWS_AS(make(count, 1, {}), std::invalid_argument);
    CHECK_THROWS_AS(make(1, count, {}), std::invalid_argument);
  }
  for (const int bits : {7, 17}) CHECK_THROWS_AS(make(1, 1, {bits}), std::invalid_argument);
}

}  // namespace mbrx::test
