// The rows on DAC words of the table in docs/figures.md, from the RTL's own ports.
#include <numeric>
#include <unsupported/Eigen/FFT>

#include "mbrx/cmodel/nco.hpp"
#include "mbrx/sim/rtl_board.hpp"
#include "support/catch.hpp"
#include "support/signals.hpp"

namespace mbrx::test {
namespace {

constexpr double peak_codes_per_ma = std::numbers::sqrt2 / 20 * 8192;
constexpr double ma_per_step = 1 / peak_codes_per_ma * 8192 / spec::amplitude_full_scale;
constexpr double full_ma = spec::max_amplitude * ma_per_step;

/// A 1-channel RTL board, with a probe on each DAC port.
class DacProbe {
 public:
  /// One generator's words, and what they would be with no rounding.
  struct Port {
    std::vector<double> words;
    std::vector<double> unrounded;

    [[nodiscard]] std::vector<double> errors() const {
      std::vector<double> result(words.size());
      std::transform(words.begin(), words.end(), unrounded.begin(), result.begin(), std::minus());
      return result;
    }
  };

  DacProbe() : receiver(open()) {}

  void run_to(std::size_t samples) {
    while (ports[0].words.size() < samples) receiver.read();
  }

  std::array<Port, 3> ports;
  Receiver receiver;

 private:
  std::unique_ptr<Transport> open() {
    auto rtl = std::make_unique<sim::RtlBoard>(
        1, [this, zeros = silence(1)](const cmodel::FrameDrive& drive) {
          if (drive.frame == 0) ports = {};
          for (std::size_t g = 0; g < 3; ++g) {
            cmodel::Nco nco(drive.settings.tuning[g], drive.phase[g]);
            for (std::size_t n = 0; n < spec::frame_samples; ++n)
              ports[g].unrounded.push_back(nco.step().i * 0x1p-21 * drive.settings.amplitude[g]);
          }
          return zeros(drive);
        });
    rtl->harness().before_edge = [this](const sim::ProbePins& pins) {
      for (std::size_t g = 0; pins.driving != 0 && g < 3; ++g)
        ports[g].words.push_back(pins.dac_code(g));
    };
    return rtl;
  }
};

/// The first `count` under Hann's window, scaled so that a tone's lines sum to its amplitude.
std::vector<double> windowed(std::vector<double> values, std::size_t count) {
  values.resize(count);
  for (std::size_t n = 0; n < count; ++n) {
    const auto length = static_cast<double>(count);
    values[n] *= (1 - turn(static_cast<double>(n) / length).real()) * 2 / length;
  }
  return values;
}

std::vector<double> amplitude_spectrum(const std::vector<double>& values, std::size_t count) {
  std::vector<Complex> lines;
  Eigen::FFT<double>().fwd(lines, windowed(values, count));
  std::vector<double> sizes(count / 2);
  for (std::size_t k = 0; k < sizes.size(); ++k) sizes[k] = std::abs(lines[k]);
  return sizes;
}

std::vector<double> running_sum(std::vector<double> values) {
  std::partial_sum(values.begin(), values.end(), values.begin());
  return values;
}

double largest_size(const std::vector<double>& values) {
  const auto [low, high] = std::minmax_element(values.begin(), values.end());
  return std::max(-*low, *high);
}

struct Purity {
  double line_dbc = -1000;  ///< the largest within 4 kHz of a carrier, beyond the NCO's own
  double gain_ppm = 0;      ///< the largest error
};

Purity purity_of(const std::array<double, 3>& carriers_hz, double ma, bool plain) {
  constexpr std::size_t count = 1 << 21;  // lines 29 Hz apart
  constexpr double scalloping = 1.18;
  DacProbe probe;
  Settings settings{.load_may_be_a_person = false, .plain_dac = plain};
  for (std::size_t g = 0; g < 3; ++g) settings.generators[g] = {carriers_hz[g], ma};
  settings = probe.receiver.configure(settings);
  probe.receiver.start();
  probe.run_to(count);

  Purity worst;
  for (std::size_t g = 0; g < 3; ++g) {
    const auto [hz, achieved_ma] = settings.generators[g];
    const double peak = achieved_ma * peak_codes_per_ma;
    const std::vector<double> lines = amplitude_spectrum(probe.ports[g].errors(), count);
    for (std::size_t k = 0; k < lines.size(); ++k) {
      if (std::abs(static_cast<double>(k) * sample_rate_hz / count - hz) > 4000) continue;
      worst.line_dbc = std::max(worst.line_dbc, db(scalloping * lines[k] / peak));
    }
    Complex carrier;
    double n = 0;
    for (const double word : windowed(probe.ports[g].words, count))
      carrier += word * turn(-hz * n++ / sample_rate_hz);
    worst.gain_ppm = std::max(worst.gain_ppm, 1e6 * std::abs(carrier / peak - 1.0));
  }
  return worst;
}

/// Generator 1's words go straight to the ADC port, which listens on another frequency.
double neighbour_db(double hz, double listening_hz, double ma, bool plain) {
  const int gain = static_cast<int>(2000 / (ma * peak_codes_per_ma + 4));
  auto rtl = std::make_unique<sim::RtlBoard>(1, silence(1));
  rtl->harness().before_edge = [gain](const sim::ProbePins& pins) {
    pins.set_adc_code(0, static_cast<std::int16_t>(gain * pins.dac_code(0)));
  };
  Receiver receiver(std::move(rtl));
  receiver.configure({{{{hz, ma}, {listening_hz, 0}, {hz, 0}}}, {2}, 24, false, true, plain});
  receiver.start();
  double largest = 0;
  for (const Row& row : read_rows(receiver, 5, 500)) {
    REQUIRE(row.overloaded == 0);
    largest = std::max(largest, std::abs(row.codes[0]));
  }
  return db(largest / (gain * ma * peak_codes_per_ma));
}

}  // namespace

TEST_CASE("From 0.1 mA up, the DAC words have no line above -135 dBc and a gain within 10 ppm") {
  // Whole kilohertz and short periods are the worst, because the rounding error repeats.
  const auto [carriers_hz, ma] = GENERATE(table<std::array<double, 3>, double>({
      {{2e3, 49e3, 499e3}, 0.1},
      {{50e3, 499'999.9, 500e3}, 0.1},
      {{49e3, 123'456.789, 499e3}, 1},
      {{2e3, 49e3, 500e3}, full_ma},
  }));
  CAPTURE(carriers_hz, ma);
  const Purity purity = purity_of(carriers_hz, ma, false);
  CHECK(purity.line_dbc <= -135);
  CHECK(purity.gain_ppm <= 10);
}

TEST_CASE("Plain rounding misses both of those limits") {
  const Purity purity = purity_of({49e3, 50e3, 51e3}, GENERATE(0.1, 1.0), true);
  CHECK(purity.line_dbc > -135);
  CHECK(purity.gain_ppm > 10);
}

TEST_CASE("DAC words 1 kHz away are 130 dB down at 500 S/s, unless they are rounded plainly") {
  // Plain rounding puts lines on the odd multiples of 500 Hz or 100 Hz, and so on these neighbours.
  const auto [hz, listening_hz, ma] =
      GENERATE(table<double, double, double>({{48.5e3, 49.5e3, 1}, {498.7e3, 499.7e3, 0.1}}));
  CAPTURE(hz, listening_hz, ma);
  CHECK(neighbour_db(hz, listening_hz, ma, false) <= -130);
  CHECK(neighbour_db(hz, listening_hz, ma, true) > -130);
}

TEST_CASE("The smallest amplitudes have no idle tones") {
  constexpr std::size_t count = 1 << 18;
  DacProbe probe;
  probe.receiver.configure(
      {{{{2e3, ma_per_step}, {50e3, 8 * ma_per_step}, {500e3, 16 * ma_per_step}}}});
  probe.receiver.start();
  probe.run_to(count);
  for (const DacProbe::Port& port : probe.ports) {
    // Summed twice, the error is white from end to end of the spectrum, but for its mean.
    std::vector<double> lines = amplitude_spectrum(running_sum(running_sum(port.errors())), count);
    lines.erase(lines.begin(), lines.begin() + 2);
    const double mean_power = std::inner_product(lines.begin(), lines.end(), lines.begin(), 0.0) /
                              static_cast<double>(lines.size());
    // Noise passes 20 times its mean in one line of 500 million.
    CHECK(std::pow(largest_size(lines), 2) / mean_power < 20);
  }
}

TEST_CASE("A retune leaves no mark on the rounding error, off is 0, and a restart repeats") {
  DacProbe probe;
  const auto run = [&probe] {
    Settings settings{.load_may_be_a_person = false};
    settings.generators[2].current_ma = full_ma;
    probe.receiver.configure(settings);
    probe.receiver.start();
    probe.run_to(20'000);
    settings.generators = {{{333e3, 0.1}, {50e3, 0}, {2e3, full_ma}}};
    probe.receiver.configure(settings);
    probe.run_to(60'000);
    probe.receiver.stop();
    return probe.ports;
  };
  const auto first = run();
  CHECK(largest_size(first[0].errors()) < 4);
  CHECK(largest_size(running_sum(running_sum(first[0].errors()))) < 1);
  CHECK(largest_size({first[1].words.begin() + 42'000, first[1].words.end()}) == 0);
  CHECK(largest_size(first[2].words) == 8192);
  CHECK(largest_size(running_sum(first[2].errors())) < 2);  // nothing is lost at the rails

  const auto second = run();
  for (std::size_t g = 0; g < 3; ++g)
    CHECK(std::equal(&first[g].words[0], &first[g].words[18'000], second[g].words.begin()));
}

}  // namespace mbrx::test
