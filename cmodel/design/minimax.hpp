// Linear-phase FIR design by iteratively reweighted least squares.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace mbrx::design {

/// A range of frequencies, as fractions of the sample rate, and what is wanted there.
struct Band {
  double from;
  double to;
  std::function<double(double)> gain;
  double tolerance;
};

/// The symmetric filter of odd length whose worst error, in tolerances, is close to the least.
[[nodiscard]] std::vector<double> minimax(std::size_t taps, const std::vector<Band>& bands);

}  // namespace mbrx::design
