#include "sine_fit.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <numeric>

#include "mbrx/base/units.hpp"
#include "mbrx/bench/spectrum.hpp"

namespace mbrx::bench {
namespace {

/// Sets the values of the basis functions at a time that counts samples from the record's middle.
using Basis = std::function<void(double, Eigen::VectorXd&)>;

double from_middle(std::size_t n, std::span<const double> samples) {
  return static_cast<double>(n) - static_cast<double>(samples.size() - 1) / 2;
}

/// By the normal equations, which need no room for the record, and suit so orthogonal a basis.
Eigen::VectorXd least_squares(std::span<const double> samples, Eigen::Index size,
                              const Basis& basis) {
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(size, size);
  Eigen::VectorXd projection = Eigen::VectorXd::Zero(size);
  Eigen::VectorXd row(size);
  for (std::size_t n = 0; n < samples.size(); ++n) {
    basis(from_middle(n, samples), row);
    for (Eigen::Index k = 0; k < size; ++k) gram.col(k) += row[k] * row;
    projection += samples[n] * row;
  }
  return gram.ldlt().solve(projection);
}

/// 1, and then cos and sin of each frequency.
void set_sines(std::span<const double> frequencies, double time, Eigen::VectorXd& row) {
  Eigen::Index k = 0;
  row[k++] = 1;
  for (const double frequency : frequencies) {
    const std::complex<double> value = std::polar(1.0, two_pi * frequency * time);
    row[k++] = value.real();
    row[k++] = value.imag();
  }
}

double peak_frequency(std::span<const double> samples) {
  const double mean =
      std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size());
  std::vector<std::complex<double>> centred;
  for (const double sample : samples) centred.emplace_back(sample - mean);
  Analyser analyser(samples.size(), Analyser::Window::hann);
  const std::vector<double> powers = analyser.powers(centred);
  const auto peak = std::max_element(powers.begin() + std::ssize(powers) / 2 + 1, powers.end());
  return analyser.frequency_of(peak - powers.begin());
}

}  // namespace

double SineFit::mean_square_residual() const {
  return std::inner_product(residuals.begin(), residuals.end(), residuals.begin(), 0.0) /
         static_cast<double>(residuals.size());
}

SineFit fit_sines(std::span<const double> samples, std::vector<double> frequencies) {
  const Basis basis = [&](double time, Eigen::VectorXd& row) { set_sines(frequencies, time, row); };
  const Eigen::VectorXd weights = least_squares(samples, 2 * std::ssize(frequencies) + 1, basis);
  SineFit fit;
  for (Eigen::Index k = 1; k < weights.size(); k += 2) {
    fit.amplitudes.push_back(std::hypot(weights[k], weights[k + 1]));
  }
  Eigen::VectorXd row(weights.size());
  for (std::size_t n = 0; n < samples.size(); ++n) {
    basis(from_middle(n, samples), row);
    fit.residuals.push_back(samples[n] - row.dot(weights));
  }
  fit.frequencies = std::move(frequencies);
  return fit;
}

SineFit fit_largest_sine(std::span<const double> samples) {
  constexpr int most_steps = 30;
  const auto length = static_cast<double>(samples.size());
  double frequency = peak_frequency(samples);
  Eigen::VectorXd last = least_squares(samples, 3, [&](double time, Eigen::VectorXd& row) {
    set_sines({&frequency, 1}, time, row);
  });
  for (int step = 0; step < most_steps; ++step) {
    // The fourth function is the last sine's derivative by its frequency, in cycles a record.
    const double size = std::hypot(last[1], last[2]);
    if (size == 0) break;
    last = least_squares(samples, 4, [&](double time, Eigen::VectorXd& row) {
      set_sines({&frequency, 1}, time, row);
      row[3] = two_pi * time / length * (last[2] * row[1] - last[1] * row[2]) / size;
    });
    const double cycles = std::clamp(last[3] / size, -0.25, 0.25);
    frequency += cycles / length;
    if (std::abs(cycles) < 1e-10) break;
  }
  return fit_sines(samples, {frequency});
}

}  // namespace mbrx::bench
