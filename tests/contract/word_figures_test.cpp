// The rows on words, noise and overflow of the table in docs/figures.md.
#include <numeric>

#include "mbrx/cmodel/round.hpp"
#include "mbrx/spec/filters.hpp"
#include "support/catch.hpp"
#include "support/signals.hpp"

namespace mbrx::test {
namespace {

constexpr std::size_t settled = spec::settling_frames;

/// One channel's codes for this many frames.
template <class Function>
std::vector<std::int16_t> codes_of(std::size_t frames, Function function) {
  std::vector<std::int16_t> codes(frames * spec::frame_samples);
  for (std::size_t n = 0; n < codes.size(); ++n) codes[n] = static_cast<std::int16_t>(function(n));
  return codes;
}

std::vector<Frame> frames_from(std::string_view engine, const std::vector<std::int16_t>& codes,
                               const Settings& settings) {
  const auto code = [&](std::size_t, std::uint64_t n) { return codes[n % codes.size()]; };
  Receiver receiver(board(engine, 1, sim::from_function(1, code)));
  receiver.configure(settings);
  receiver.start();
  std::vector<Frame> frames(codes.size() / spec::frame_samples);
  for (Frame& frame : frames) frame = receiver.read();
  return frames;
}

}  // namespace

TEST_CASE("Envelopes come once for each 6000 samples, at multiples of 100 microseconds") {
  std::uint64_t frames_fed = 0;
  Receiver receiver(board("rtl", 1, [&, zeros = silence(1)](const auto& drive) {
    ++frames_fed;
    return zeros(drive);
  }));
  receiver.start();
  const auto rows = read_rows(receiver, 5);
  CHECK(frames_fed == settled + 5 + 1);  // one more is on its way through the filters
  for (std::size_t k = 0; k < rows.size(); ++k) {
    CHECK_THAT(rows[k].time_s(), WithinAbs(static_cast<double>(23 + k) * 100e-6, 1e-12));
  }
}

TEST_CASE("Rounding goes to the nearest, has no bias, and saturates") {
  constexpr cmodel::Round round{8, 16};
  constexpr int top = 32767 * 256;
  std::int64_t error_sum = 0;
  int wrong = 0;
  for (int value = -(1 << 23) - 1024; value < (1 << 23) + 1024; ++value) {
    const double nearest = std::nearbyint(value / 256.0);
    const auto [word, saturated] = round(value);
    if (word != std::clamp(nearest, -32768.0, 32767.0) || saturated != (word != nearest)) ++wrong;
    if (value >= 0 && value < top - 256) error_sum += word * 256 - value;
  }
  CHECK(wrong == 0);
  CHECK(error_sum == 0);  // on one side of zero alone, where errors cannot cancel by symmetry
}

TEST_CASE("Words have 24 bits, or 16 in the narrow mode") {
  const auto codes = codes_of(settled + 3, [](std::size_t n) {
    return std::lround(1234.5 *
                       turn(51'234.5 * static_cast<double>(n) / sample_rate_hz + 0.4).real());
  });
  Settings settings = tuned_to(51'234.5, 1);
  const auto wide = frames_from("rtl", codes, settings);
  settings.word_bits = 16;
  const auto narrow = frames_from("rtl", codes, settings);

  for (std::size_t k = settled; k < wide.size(); ++k) {
    const Complex ideal = ideal_envelope(codes, 51'234.5, k);
    CHECK_THAT(wide[k].words[0].i, WithinAbs(ideal.real() * 2048, 1));
    CHECK_THAT(wide[k].words[0].q, WithinAbs(ideal.imag() * 2048, 1));
    CHECK_THAT(narrow[k].words[0].i, WithinAbs(ideal.real() * 8, 0.5 + 1.0 / 256));
    CHECK_THAT(narrow[k].words[0].q, WithinAbs(ideal.imag() * 8, 0.5 + 1.0 / 256));
    CHECK(std::abs(narrow[k].codes(0) - wide[k].codes(0)) < 1.0 / 8);
  }
}

TEST_CASE("The receiver adds under 0.1 dB to the noise of an ideal 12-bit ADC") {
  // The carrier does not divide the sample rate, so the quantisation error is noise.
  constexpr double hz = 50'012.3457;
  constexpr std::size_t count = 300;
  const auto codes = codes_of(settled + count, [](std::size_t n) {
    return std::lround(2040 * turn(hz * static_cast<double>(n) / sample_rate_hz + 0.1).real());
  });
  const auto frames = frames_from("model", codes, tuned_to(hz, 1));
  double added = 0;
  for (std::size_t k = settled; k < frames.size(); ++k) {
    added += std::norm(frames[k].codes(0) - ideal_envelope(codes, hz, k)) / count;
  }

  const std::vector<double>& h = sim::impulse_response();
  const double gain = std::accumulate(h.begin(), h.end(), 0.0);
  const double adc =
      4.0 / 12 * std::inner_product(h.begin(), h.end(), h.begin(), 0.0) / gain / gain;
  CHECK(10 * std::log10(1 + added / adc) < 0.1);
}

TEST_CASE("A 70 dB ADC gives 144.8 dBc per root hertz, referred to full scale") {
  Receiver receiver(sim::open_board("model", numbered_loads(18)));
  receiver.start();
  const auto rows = read_rows(receiver, 250, 500);
  double variance = 0;
  for (std::size_t c = 0; c < 18; ++c) {
    const Complex mean = component(rows, c);
    for (const Row& row : rows) variance += std::norm(row.codes[c] - mean) / (18 * 249);
  }
  const auto h = LowPass::coefficients();
  const double bandwidth_hz = 10e3 * std::inner_product(h.begin(), h.end(), h.begin(), 0.0);
  // 4500 complex samples know their variance to 0.07 dB.
  CHECK_THAT(10 * std::log10(2048.0 * 2048 / (variance / bandwidth_hz)),
             WithinAbs(70 + 10 * std::log10(30e6), 0.2));
}

TEST_CASE("The worst input sequence saturates, raises the flag and does not wrap") {
  const std::size_t direction = GENERATE(0, 1, 2, 3);
  const double hz = GENERATE(2e3, 50e3);
  const auto codes = codes_of(settled + 8, [&](std::size_t n) {
    return sim::worst_case_code(n, settled, spec::tuning_word(hz), direction);
  });
  const auto frames = frames_from("rtl", codes, tuned_to(hz, 1));

  const Complex extreme =
      ideal_envelope(codes, hz, settled) * turn(-0.25 * static_cast<double>(direction));
  REQUIRE(extreme.real() > 4096);
  for (std::size_t k = settled - 8; k < frames.size(); ++k) {
    const Complex ideal = ideal_envelope(codes, hz, k) * 2048.0;
    const auto limited = [](double word) { return std::clamp(word, -0x1p23, 0x1p23 - 1); };
    const double tolerance = 1 + 0x1p24 * 0.61 / 131071;  // the oscillator's error, at its worst
    CHECK_THAT(frames[k].words[0].i, WithinAbs(limited(ideal.real()), tolerance));
    CHECK_THAT(frames[k].words[0].q, WithinAbs(limited(ideal.imag()), tolerance));
    const bool too_large = std::max(std::abs(ideal.real()), std::abs(ideal.imag())) > 0x1p23;
    CHECK(frames[k].saturated == (too_large ? 1U : 0U));
  }
}

TEST_CASE("One clipped sample flags its own channel, in just the frames that it affects") {
  constexpr std::int64_t frame = 3;
  const std::string engine = GENERATE("model", "rtl");
  const auto code = [](std::size_t channel, std::uint64_t sample) -> std::int16_t {
    if (sample != frame * spec::frame_samples + 17) return 0;
    return std::array<std::int16_t, 18>{2046, 2047, -2047, 0, -2048}[channel];
  };
  Receiver receiver(board(engine, 18, sim::from_function(18, code)));
  receiver.start();
  const std::int64_t span = std::ssize(sim::impulse_response()) / 6000 + 1;
  for (std::int64_t k = 0; k < frame + span + 2; ++k) {
    CHECK(receiver.read().clipped == (k >= frame && k < frame + span ? 0b10010U : 0U));
  }
}

}  // namespace mbrx::test
