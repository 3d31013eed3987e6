#pragma once

#include <cmath>
#include <numbers>

namespace mbrx {

/// sin(πx) / πx under a Kaiser window that ends at x = ±half_width.
[[nodiscard]] inline double windowed_sinc(double x, double half_width, double beta) {
  const double inside = 1 - (x / half_width) * (x / half_width);
  if (inside < 0) return 0;
  const double sinc = x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
  return sinc * std::cyl_bessel_i(0, beta * std::sqrt(inside)) / std::cyl_bessel_i(0, beta);
}

}  // namespace mbrx
