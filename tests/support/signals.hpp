// Inputs made in double precision, and measures of what comes out.
#pragma once

#include <complex>
#include <numbers>

#include "mbrx/signal/rows.hpp"
#include "mbrx/sim/device.hpp"
#include "mbrx/sim/stimulus.hpp"

namespace mbrx::test {

using Complex = std::complex<double>;
inline constexpr double pi = std::numbers::pi;
inline constexpr double sample_rate_hz = 60e6;

[[nodiscard]] inline double db(double ratio) { return 20 * std::log10(ratio); }
[[nodiscard]] inline double degrees(Complex value) { return std::arg(value) * 180 / pi; }
[[nodiscard]] inline Complex turn(double turns) { return std::polar(1.0, 2 * pi * turns); }

/// Re(amplitude · e^(j 2π hz t)), in ADC codes.
struct Tone {
  double hz;
  Complex amplitude;
};

/// A tone for each channel, owing nothing to the board's oscillators. Triangular dither makes the
/// codes right on average, and leaves white noise of half a code rms.
[[nodiscard]] sim::Outside dithered(std::vector<Tone> tones);

/// Zeros, at no cost.
[[nodiscard]] sim::Outside silence(std::size_t channels);

/// "model" or "rtl", with these inputs.
[[nodiscard]] std::unique_ptr<sim::Board> board(std::string_view engine, std::size_t channels,
                                                sim::Outside outside);

/// Channel n is 5 n - j n ohms, and carries the true DAC words.
[[nodiscard]] sim::BoardOptions numbered_loads(std::size_t channels);
[[nodiscard]] inline Complex numbered_load(std::size_t channel_index) {
  return Complex(5, -1) * static_cast<double>(channel_index + 1);
}

/// Every channel on generator 1, at this frequency and 0.2 mA.
[[nodiscard]] Settings tuned_to(double hz, std::size_t channels);

/// The next rows of a running receiver.
[[nodiscard]] std::vector<Row> read_rows(Receiver& receiver, std::size_t count,
                                         int rate_hz = 10000);

/// The first rows from the model, with every channel tuned to `hz`.
[[nodiscard]] std::vector<Row> receive(sim::Outside outside, std::size_t channels, double hz,
                                       std::size_t count, int rate_hz = 10000);

/// The complex amplitude of what turns at `offset_hz` in one channel, referred to time 0.
[[nodiscard]] Complex component(const std::vector<Row>& rows, std::size_t channel_index,
                                double offset_hz = 0);

/// What the receiver would give for one frame with exact oscillators and no rounding or limit,
/// in ADC codes.
[[nodiscard]] Complex ideal_envelope(std::span<const std::int16_t> codes, double hz,
                                     std::size_t frame);

}  // namespace mbrx::test
