#include "support/signals.hpp"

#include <algorithm>
#include <random>

#include "mbrx/sim/model_board.hpp"
#include "mbrx/sim/rtl_board.hpp"

namespace mbrx::test {

sim::Outside dithered(std::vector<Tone> tones) {
  return [tones = std::move(tones), random = std::mt19937(1),
          codes = std::vector<std::int16_t>()](const cmodel::FrameDrive& drive) mutable {
    codes.clear();
    for (const Tone& tone : tones) {
      Complex value = tone.amplitude * turn(tone.hz * static_cast<double>(drive.frame) / 1e4);
      const Complex step = turn(tone.hz / sample_rate_hz);
      for (std::size_t n = 0; n < spec::frame_samples; ++n, value *= step) {
        const auto bits = static_cast<std::uint32_t>(random());
        const double dither = ((bits & 0xFFFF) + (bits >> 16) + 1) / 65536.0 - 1;
        const double code = std::floor(value.real() + dither + 0.5);
        codes.push_back(static_cast<std::int16_t>(std::clamp(code, -2048.0, 2047.0)));
      }
    }
    return cmodel::FrameInput{{codes, cmodel::AdcFrame::Layout::planar}};
  };
}

sim::Outside silence(std::size_t channels) {
  return [codes = std::vector<std::int16_t>(channels * spec::frame_samples)](const auto&) {
    return cmodel::FrameInput{{codes}};
  };
}

std::unique_ptr<sim::Board> board(std::string_view engine, std::size_t channels,
                                  sim::Outside outside) {
  if (engine == "rtl") return std::make_unique<sim::RtlBoard>(channels, std::move(outside));
  return std::make_unique<sim::ModelBoard>(cmodel::Parameters{channels}, std::move(outside));
}

sim::BoardOptions numbered_loads(std::size_t channels) {
  sim::BoardOptions options{.scenario = {.dac_quantises = true}, .channels = channels};
  for (std::size_t c = 0; c < channels; ++c) {
    options.scenario.channels[c + 1].load.fixed_ohm = numbered_load(c);
  }
  return options;
}

Settings tuned_to(double hz, std::size_t channels) {
  Settings settings{.map = std::vector(channels, 1)};
  settings.generators[0] = {hz, 0.2};
  return settings;
}

std::vector<Row> read_rows(Receiver& receiver, std::size_t count, int rate_hz) {
  RowMaker maker(receiver.identity().channels, rate_hz);
  std::vector<Row> rows;
  while (rows.size() < count) {
    if (const Row* row = maker.push(receiver.read())) rows.push_back(*row);
  }
  return rows;
}

std::vector<Row> receive(sim::Outside outside, std::size_t channels, double hz, std::size_t count,
                         int rate_hz) {
  Receiver receiver(board("model", channels, std::move(outside)));
  receiver.configure(tuned_to(hz, channels));
  receiver.start();
  return read_rows(receiver, count, rate_hz);
}

Complex component(const std::vector<Row>& rows, std::size_t channel_index, double offset_hz) {
  Complex sum;
  for (const Row& row : rows) sum += row.codes.at(channel_index) * turn(-offset_hz * row.time_s());
  return sum / static_cast<double>(rows.size());
}

Complex ideal_envelope(std::span<const std::int16_t> codes, double hz, std::size_t frame) {
  const std::vector<double>& response = sim::impulse_response();
  const std::size_t newest = frame * spec::frame_samples + 5998;
  Complex oscillator = turn(-hz * static_cast<double>(newest) / sample_rate_hz);
  const Complex step = turn(hz / sample_rate_hz);
  Complex sum;
  double gain = 0;
  for (std::size_t age = 0; age < response.size(); ++age, oscillator *= step) {
    if (age <= newest) sum += response[age] * codes[newest - age] * oscillator;
    gain += response[age];
  }
  return 2.0 * sum / gain;
}

}  // namespace mbrx::test
