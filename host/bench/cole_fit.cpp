#include "mbrx/bench/cole_fit.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <set>
#include <unsupported/Eigen/LevenbergMarquardt>
#include <utility>

#include "mbrx/base/error.hpp"
#include "mbrx/base/units.hpp"

namespace mbrx::bench {
namespace {

/// The model is linear in R0 and R∞, and the delay is fitted as a phase at the highest frequency.
/// With impedances as shares of the largest, all five are near 1.
enum Parameter : Eigen::Index { r_zero, r_infinity, log_fc, exponent, top_phase };

struct ColeProblem : Eigen::DenseFunctor<double> {
  ColeProblem(int parameters, std::span<const double> frequencies,
              std::vector<std::complex<double>> impedances)
      : DenseFunctor(parameters, 2 * static_cast<int>(frequencies.size())),
        hz(frequencies),
        top_hz(*std::max_element(hz.begin(), hz.end())),
        measured(std::move(impedances)) {}

  /// The model's derivatives at one point. The first two also make up the model itself.
  [[nodiscard]] std::array<std::complex<double>, 5> slopes(const Eigen::VectorXd& x,
                                                           std::size_t point) const {
    const std::complex<double> log_jf(std::log(hz[point]) - x[log_fc], two_pi / 4);
    const auto relaxed = 1.0 / (1.0 + std::exp(x[exponent] * log_jf));
    const std::complex<double> lag(0, -hz[point] / top_hz);
    const auto delayed = inputs() > top_phase ? std::exp(lag * x[top_phase]) : 1;
    const auto bend = (x[r_zero] - x[r_infinity]) * relaxed * (1.0 - relaxed) * delayed;
    const auto model = (x[r_infinity] + (x[r_zero] - x[r_infinity]) * relaxed) * delayed;
    return {relaxed * delayed, (1.0 - relaxed) * delayed, bend * x[exponent], -bend * log_jf,
            model * lag};
  }

  int operator()(const Eigen::VectorXd& x, Eigen::VectorXd& errors) const {
    for (Eigen::Index i = 0; i < std::ssize(hz); ++i) {
      const auto slope = slopes(x, i);
      const auto error =
          x[r_zero] * slope[r_zero] + x[r_infinity] * slope[r_infinity] - measured[i];
      errors.segment<2>(2 * i) << error.real(), error.imag();
    }
    return 0;
  }

  int df(const Eigen::VectorXd& x, Eigen::MatrixXd& jacobian) const {
    for (Eigen::Index i = 0; i < std::ssize(hz); ++i) {
      const auto slope = slopes(x, i);
      for (Eigen::Index k = 0; k < inputs(); ++k) {
        jacobian(2 * i, k) = slope[k].real();
        jacobian(2 * i + 1, k) = slope[k].imag();
      }
    }
    if (r_infinity_is_zero) jacobian.col(r_infinity).setZero();
    return 0;
  }

  /// The parameters' covariance, from the residuals.
  [[nodiscard]] Eigen::MatrixXd covariance(const Eigen::VectorXd& x) const {
    Eigen::VectorXd errors(values());
    Eigen::MatrixXd jacobian(values(), inputs());
    (*this)(x, errors);
    df(x, jacobian);
    const Eigen::MatrixXd gram = jacobian.transpose() * jacobian;
    return gram.ldlt().solve(Eigen::MatrixXd::Identity(inputs(), inputs())) *
           (errors.squaredNorm() / (values() - inputs()));
  }

  /// The best of a grid of corner frequencies and exponents, each with its best resistances.
  [[nodiscard]] Eigen::VectorXd first_guess() const {
    const double lowest = std::log(*std::min_element(hz.begin(), hz.end())) - 1;
    constexpr int steps = 24;
    Eigen::VectorXd best;
    double least = HUGE_VAL;
    Eigen::MatrixXd jacobian(values(), inputs());
    Eigen::VectorXd errors(values());
    for (int step = 0; step <= steps; ++step) {
      for (const double alpha : {0.55, 0.75, 0.95}) {
        Eigen::VectorXd x = Eigen::VectorXd::Zero(inputs());
        x[log_fc] = lowest + (std::log(top_hz) + 1 - lowest) * step / steps;
        x[exponent] = alpha;
        df(x, jacobian);
        (*this)(x, errors);
        const Eigen::MatrixXd linear = jacobian.leftCols(2);
        const Eigen::MatrixXd gram = linear.transpose() * linear;
        x.head(2) = gram.ldlt().solve(Eigen::VectorXd(-linear.transpose() * errors));
        (*this)(x, errors);
        if (best.size() == 0 || errors.squaredNorm() < least) {
          least = errors.squaredNorm();
          best = x;
        }
      }
    }
    return best;
  }

  std::span<const double> hz;
  double top_hz;
  std::vector<std::complex<double>> measured;
  bool r_infinity_is_zero = false;
};

void check_spectrum(std::span<const double> hz, std::span<const std::complex<double>> ohm) {
  constexpr std::size_t least_frequencies = 4;
  constexpr std::size_t most_points = 100'000;
  if (hz.size() != ohm.size() || hz.size() > most_points) {
    throw InputError("a spectrum has one impedance for each of at most {} frequencies",
                     most_points);
  }
  for (const double each : hz) {
    if (!(each > 0 && each < 1e15)) throw InputError("the frequency {} Hz is out of range", each);
  }
  if (const std::size_t count = std::set(hz.begin(), hz.end()).size(); count < least_frequencies) {
    throw InputError("a Cole fit needs {} different frequencies or more, not {}", least_frequencies,
                     count);
  }
  if (std::all_of(ohm.begin(), ohm.end(), [](auto z) { return z.imag() > 0; })) {
    throw InputError(
        "every reactance is positive; a capacitive one is negative here, so change their sign");
  }
}

}  // namespace

ColeFit fit_cole(std::span<const double> frequencies_hz,
                 std::span<const std::complex<double>> impedances_ohm, bool with_delay) {
  check_spectrum(frequencies_hz, impedances_ohm);
  double scale = 1e-100;
  for (const auto z : impedances_ohm) scale = std::max(scale, std::abs(z));
  std::vector<std::complex<double>> scaled;
  for (const auto z : impedances_ohm) scaled.push_back(z / scale);

  ColeProblem problem(with_delay ? 5 : 4, frequencies_hz, scaled);
  Eigen::VectorXd x;
  const auto solve = [&] {
    x = problem.first_guess();
    Eigen::LevenbergMarquardt<ColeProblem> solver(problem);
    solver.setMaxfev(1000);
    solver.minimize(x);
    return solver.info() == Eigen::Success;
  };
  bool settled = solve();
  // No resistance is negative, so the best fit that is possible then lies on that edge.
  if (x[r_infinity] < 0) {
    problem.r_infinity_is_zero = true;
    settled = solve();
  }

  Eigen::VectorXd errors(problem.values());
  problem(x, errors);
  const Eigen::MatrixXd covariance = problem.covariance(x);
  const bool ri_held = std::exchange(problem.r_infinity_is_zero, false);
  const auto error_of = [&](double by_r_zero, double by_r_infinity) {
    const Eigen::Vector2d slope(by_r_zero, by_r_infinity);
    return std::sqrt(slope.dot(covariance.topLeftCorner<2, 2>() * slope));
  };

  const double arc = x[r_zero] - x[r_infinity];
  const double fc_hz = std::exp(x[log_fc]);
  ColeFit fit{
      .model = {scale * x[r_zero], scale * x[r_zero] * x[r_infinity] / arc, fc_hz, x[exponent]},
      .standard_errors = {scale * error_of(1, 0),
                          scale * error_of(-std::pow(x[r_infinity] / arc, 2),
                                           std::pow(x[r_zero] / arc, 2)),
                          fc_hz * std::sqrt(covariance(log_fc, log_fc)),
                          std::sqrt(covariance(exponent, exponent))},
      .rms_residual_ohm = scale * errors.norm() / std::sqrt(static_cast<double>(scaled.size()))};
  if (with_delay) {
    fit.delay_s = x[top_phase] / two_pi / problem.top_hz;
    fit.delay_error_s = std::sqrt(covariance(top_phase, top_phase)) / two_pi / problem.top_hz;
  }
  for (Eigen::Index i = 0; i < errors.size(); i += 2) {
    fit.residuals_ohm.emplace_back(-scale * errors[i], -scale * errors[i + 1]);
  }
  fit.ri_held_at_zero = ri_held;
  if (ri_held)
    fit.standard_errors.ri_ohm = scale * std::sqrt(problem.covariance(x)(r_infinity, r_infinity));
  fit.converged = settled && arc > std::max(3 * error_of(1, -1), 1e-9) && x[exponent] > 0 &&
                  fit.standard_errors.fc_hz < fc_hz;
  return fit;
}

}  // namespace mbrx::bench
