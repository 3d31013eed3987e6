#include "mbrx/sim/stimulus.hpp"

#include "mbrx/cmodel/cic.hpp"
#include "mbrx/cmodel/fir.hpp"

namespace mbrx::sim {
namespace {

/// Convolves with taps that lie `spacing` samples apart.
template <class Taps>
std::vector<double> convolved(const std::vector<double>& signal, const Taps& taps,
                              std::size_t spacing, int shift) {
  std::vector<double> result(signal.size() + spacing * (taps.size() - 1));
  for (std::size_t k = 0; k < taps.size(); ++k) {
    const double tap = std::ldexp(taps[k], -shift);
    for (std::size_t n = 0; n < signal.size(); ++n) result[n + k * spacing] += tap * signal[n];
  }
  return result;
}

}  // namespace

Outside from_function(std::size_t channels, CodeFunction code) {
  return [channels, code = std::move(code),
          codes = std::vector<std::int16_t>()](const cmodel::FrameDrive& drive) mutable {
    codes.clear();
    for (std::size_t n = 0; n < spec::frame_samples; ++n) {
      for (std::size_t c = 0; c < channels; ++c) {
        codes.push_back(code(c, drive.frame * spec::frame_samples + n));
      }
    }
    return cmodel::FrameInput{{codes}};
  };
}

const std::vector<double>& impulse_response() {
  static const std::vector<double> response = [] {
    using cmodel::Cic;
    std::vector<double> h{0x1p-30};
    for (std::size_t stage = 0; stage < Cic::order; ++stage) {
      h = convolved(h, std::vector<double>(Cic::decimation, 1), 1, 0);
    }
    std::size_t spacing = Cic::decimation;
    for (const cmodel::Fir::Parameters& fir : {cmodel::fir1, cmodel::fir2}) {
      h = convolved(h, fir.coefficients, spacing, fir.round.shift);
      spacing *= fir.decimation;
    }
    return h;
  }();
  return response;
}

std::int16_t worst_case_code(std::uint64_t sample, std::uint64_t frame, std::uint64_t tuning,
                             std::size_t quarter_turns) {
  const std::uint64_t age = frame * spec::frame_samples + 5998 - sample;
  if (age >= impulse_response().size()) return 0;
  // The cosine is positive in the first and last quarter of a turn.
  const std::uint64_t quadrant =
      (((tuning * sample) >> (spec::phase_bits - 2)) + quarter_turns) % 4;
  const bool carrier_positive = quadrant == 0 || quadrant == 3;
  return carrier_positive == (impulse_response()[age] > 0) ? spec::adc_max : spec::adc_min;
}

}  // namespace mbrx::sim
