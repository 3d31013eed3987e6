// The filters' gain: the CIC's from theory, and the FIRs' from their coefficients.
#pragma once

#include "mbrx/cmodel/ddc.hpp"
#include "support/signals.hpp"

namespace mbrx::test {

/// Relative to that at 0 Hz. The frequency is a fraction of the filter's input rate.
template <class Taps>
double gain(const Taps& taps, double frequency) {
  Complex sum;
  Complex phasor = 1;
  double dc = 0;
  const Complex step = turn(frequency);
  for (const double tap : taps) {
    sum += tap * phasor;
    dc += tap;
    phasor *= step;
  }
  return std::abs(sum) / dc;
}

/// Of the whole chain, at 10 kS/s out.
class Response {
 public:
  explicit Response(const cmodel::Format& format)
      : ratio_(static_cast<double>(format.cic_ratio)), last_(cmodel::last_fir(format)) {}

  [[nodiscard]] double sample_rate_hz() const { return 200e3 * ratio_; }

  [[nodiscard]] double operator()(double hz) const {
    const double x = pi * hz / sample_rate_hz();
    const double cic = hz == 0 ? 1 : std::pow(std::sin(ratio_ * x) / (ratio_ * std::sin(x)), 4);
    return cic * gain(spec::fir1_coefficients, hz / 200e3) * gain(last_.coefficients(), hz / 40e3);
  }

  /// After the host's filter to 500 S/s.
  [[nodiscard]] double slow(double hz) const {
    return (*this)(hz)*gain(LowPass::coefficients(), hz / 10e3);
  }

 private:
  double ratio_;
  cmodel::Fir last_;
};

}  // namespace mbrx::test
