#include "minimax.hpp"

#include <Eigen/QR>
#include <cmath>
#include <numbers>

namespace mbrx::design {

std::vector<double> minimax(std::size_t taps, const std::vector<Band>& bands) {
  constexpr Eigen::Index points_per_band = 1200;
  constexpr int iterations = 30;
  const auto half = static_cast<Eigen::Index>(taps / 2);
  const auto points = points_per_band * std::ssize(bands);

  // The response of a symmetric filter is a cosine series: one row for each frequency.
  Eigen::MatrixXd series(points, half + 1);
  Eigen::VectorXd wanted(points);
  Eigen::Index row = 0;
  for (const Band& band : bands) {
    for (const double frequency : Eigen::VectorXd::LinSpaced(points_per_band, band.from, band.to)) {
      for (Eigen::Index k = 0; k <= half; ++k) {
        const double angle = 2 * std::numbers::pi * frequency * static_cast<double>(k);
        series(row, k) = (k == 0 ? 1 : 2) * std::cos(angle) / band.tolerance;
      }
      wanted(row++) = band.gain(frequency) / band.tolerance;
    }
  }

  // Lawson's method: raising each point's weight by its error levels the ripples.
  Eigen::VectorXd weight = Eigen::VectorXd::Ones(points);
  Eigen::VectorXd solution;
  for (int i = 0; i < iterations; ++i) {
    const Eigen::MatrixXd weighted = weight.asDiagonal() * series;
    solution = weighted.householderQr().solve(weight.cwiseProduct(wanted));
    const Eigen::ArrayXd error = (series * solution - wanted).array().abs();
    weight.array() *= (error / error.maxCoeff() + 0.01).sqrt();
    weight /= weight.maxCoeff();
  }

  std::vector<double> filter;
  for (Eigen::Index k = -half; k <= half; ++k) filter.push_back(solution(std::abs(k)));
  return filter;
}

}  // namespace mbrx::design
