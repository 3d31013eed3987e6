#pragma once

#include <complex>

namespace mbrx {

/// Cole's model of tissue: Z = R∞ + (Re - R∞) / (1 + (j f / fc)^α), where R∞ is Re ∥ Ri.
struct Cole {
  double re_ohm = 0;  ///< outside the cells
  double ri_ohm = 0;  ///< inside them
  double fc_hz = 0;
  double alpha = 1;

  [[nodiscard]] double r_infinity_ohm() const { return re_ohm * ri_ohm / (re_ohm + ri_ohm); }

  [[nodiscard]] std::complex<double> impedance_ohm(double frequency_hz) const {
    const auto dispersion = std::pow(std::complex(0.0, frequency_hz / fc_hz), alpha);
    return r_infinity_ohm() + (re_ohm - r_infinity_ohm()) / (1.0 + dispersion);
  }
};

}  // namespace mbrx
