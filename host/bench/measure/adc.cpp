#include <map>

#include "common.hpp"
#include "mbrx/base/error.hpp"
#include "mbrx/bench/spectrum.hpp"
#include "sine_fit.hpp"

namespace mbrx::bench {
namespace {

constexpr int highest_harmonic = 10;
constexpr double least_cycles = 2;

/// The fundamental, and its harmonics where they fold to. One that cannot be told from 0, from half
/// the rate or from an earlier one is left out.
std::vector<double> with_harmonics(double fundamental, double length) {
  std::vector<double> frequencies{fundamental};
  for (int order = 2; order <= highest_harmonic; ++order) {
    const double folded = std::abs(std::remainder(order * fundamental, 1));
    const auto near = [&](double other) { return std::abs(folded - other) * length < 0.5; };
    if (near(0) || near(0.5) || std::any_of(frequencies.begin(), frequencies.end(), near)) continue;
    frequencies.push_back(folded);
  }
  return frequencies;
}

/// A clipped sine piles up on its outermost value far more than a sine's own crest does.
bool looks_clipped(std::span<const double> samples) {
  std::map<double, std::size_t> counts;
  for (const double sample : samples) ++counts[sample];
  const auto piles_up = [](auto outermost) {
    return outermost->second >
           4 * (std::next(outermost)->second + std::next(outermost, 2)->second) + 8;
  };
  return counts.size() >= 3 && (piles_up(counts.begin()) || piles_up(counts.rbegin()));
}

/// The largest line of the residuals, as an amplitude, and the rms of the noise in a line.
Estimate largest_line(const std::vector<double>& residuals) {
  Analyser analyser(residuals.size(), Analyser::Window::kaiser);
  const std::vector<std::complex<double>> samples(residuals.begin(), residuals.end());
  const std::vector<double> powers = analyser.powers(samples);
  return {2 * std::sqrt(*std::max_element(powers.begin(), powers.end())),
          2 * std::sqrt(noise_among(powers))};
}

void add_tone(Result& result, std::span<const double> samples, const SineFit& sine, double range,
              Spoilt spoilt) {
  const auto length = static_cast<double>(samples.size());
  const double amplitude = std::max(sine.amplitudes[0], least_ratio);
  const double signal = amplitude * amplitude / 2;
  const double least_power = signal * least_ratio * least_ratio;
  const double noise_and_distortion = std::max(sine.mean_square_residual(), least_power);

  const SineFit all = fit_sines(samples, with_harmonics(sine.frequencies[0], length));
  const auto harmonics = static_cast<double>(all.frequencies.size() - 1);
  const double noise = std::max(all.mean_square_residual(), least_power);
  double distortion = 0;
  for (std::size_t k = 1; k < all.amplitudes.size(); ++k)
    distortion += std::pow(all.amplitudes[k], 2) / 2;

  // Each fitted sine takes up 2 of the noise's `length` degrees of freedom.
  const double noise_per_sine = 2 * noise / length;
  const double thd_floor = noise_per_sine * (harmonics + 4 * std::sqrt(harmonics) + 4);
  const Figure thd =
      above(power_db(thd_floor / signal), power_db(distortion / signal),
            db_per_neper * relative_error({std::sqrt(distortion), std::sqrt(noise_per_sine)}));

  const Estimate spur = largest_line(sine.residuals);
  const double spur_floor =
      std::max(spur.error, amplitude * least_ratio) * std::sqrt(std::log(length) + std::log(1e4));
  const Figure sfdr =
      above(amplitude_db(spur_floor / amplitude), amplitude_db(spur.value.real() / amplitude),
            db_per_neper * relative_error(spur));

  const double scatter_db = db_per_neper / 2 * std::sqrt(2 / length);
  const double enob = std::log2(range / std::sqrt(12 * noise_and_distortion));
  add_channel(
      result, spoilt,
      {{power_db(signal / noise_and_distortion), scatter_db},
       {power_db(signal / noise), scatter_db},
       sfdr.negated(),
       thd,
       {enob, scatter_db / amplitude_db(2)},
       {amplitude_db(2 * amplitude / range), db_per_neper * std::sqrt(noise / signal / length)}});
}

void adc(Bench& bench, const Conditions& conditions, double seconds, Result& result) {
  const double cycles = conditions.frequencies_hz[1] * spec::snapshot_samples / spec::clock_hz;
  Request request = one_carrier(bench, conditions, seconds);
  // A snapshot lasts 273 µs, so a low carrier gives way to one that fits in it.
  if (cycles < least_cycles) request.settings.generators[0].frequency_hz *= least_cycles / cycles;
  request.kind = Request::Kind::snapshots;
  const Take take = bench.take(request);
  for (std::size_t c = 0; c < bench.channels(); ++c) {
    std::vector<double> samples;
    for (const auto& code : take.codes[c]) samples.push_back(code.real());
    add_tone(result, samples, fit_largest_sine(samples), 2 * spec::adc_full_scale, take.spoilt(c));
  }
  result.conditions = {{carrier_frequency, request.settings.generators[0].frequency_hz},
                       {{"samples", "samples"}, spec::snapshot_samples}};
}

}  // namespace

Measurement adc_measurement() {
  return {
      "adc",
      "ADC performance",
      "IEEE 1241's four-parameter sine fit to raw samples, with harmonics up to the tenth. From a "
      "board, it includes the generator and the amplifier.",
      min_averaging_s,
      {{"sinad_db", "SINAD", "dB", 2, Better::higher},
       {"snr_db", "SNR", "dB", 2, Better::higher},
       {"sfdr_db", "SFDR", "dB", 2, Better::higher},
       {"thd_db", "THD", "dB", 2, Better::lower},
       {"enob", "ENOB", "bits", 2, Better::higher},
       {"tone_dbfs", "Tone", "dBFS"}},
      any_spacing,
      adc};
}

Result measure_adc(std::span<const double> samples, std::optional<double> range) {
  constexpr std::size_t least_samples = 64;
  if (samples.size() < least_samples || samples.size() > max_adc_samples) {
    throw InputError("a sine fit takes {} to {} samples, not {}", least_samples, max_adc_samples,
                     samples.size());
  }
  if (range && !(*range > 0 && std::isfinite(*range)))
    throw InputError("the range must be more than 0");
  const auto [low, high] = std::minmax_element(samples.begin(), samples.end());
  if (!(*high - *low > 1e-100 && *high - *low < 1e100))
    throw InputError("the samples hold no tone: they run from {} to {}", *low, *high);

  const SineFit sine = fit_largest_sine(samples);
  const auto length = static_cast<double>(samples.size());
  const double cycles = sine.frequencies[0] * length;
  if (!(std::pow(sine.amplitudes[0], 2) / 2 > sine.mean_square_residual())) {
    throw InputError("the samples hold no tone that is larger than their noise");
  }
  if (cycles < least_cycles - 0.01 || length / 2 - cycles < 0.5) {
    throw InputError(
        "the tone makes {:.1f} cycles in {} samples: it needs {} or more, and fewer than "
        "one in two samples",
        cycles, samples.size(), least_cycles);
  }
  // A tone that is still settling, as under automatic gain control, counts as distortion.
  const auto amplitude_of = [&](std::span<const double> half) {
    return fit_sines(half, sine.frequencies).amplitudes[0];
  };
  const double drift = (amplitude_of(samples.last(samples.size() / 2)) -
                        amplitude_of(samples.first(samples.size() / 2))) /
                       sine.amplitudes[0];
  Result result = measurement("adc").blank();
  const double full_range = range.value_or(2 * sine.amplitudes[0]);
  add_tone(result, samples, sine, full_range,
           looks_clipped(samples) ? Spoilt::clipped : Spoilt::no);
  result.conditions = {
      {{"samples", "Samples"}, length},
      {{"cycles", "cycles"}, cycles},
      {{"drift_percent", "second half against first", "%"}, std::round(1e5 * drift) / 1e3},
      {{"range", range ? "range" : "range, taken to be the tone's,"}, full_range}};
  return result;
}

}  // namespace mbrx::bench
