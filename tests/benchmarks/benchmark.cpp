// Speed on one core, as seconds of signal for each second of processor time. All are in one run.
#include <fmt/core.h>
#include <hwy/targets.h>

#include <ctime>
#include <random>

#include "mbrx/cmodel/receiver.hpp"
#include "mbrx/driver/receiver.hpp"
#include "mbrx/sim/device.hpp"

namespace {

using namespace mbrx;
constexpr std::size_t channels = 18;

/// The best of several tries, since other work on the machine can only slow one down.
double times_real_time(const std::function<void()>& one_frame) {
  double best = 0;
  for (int attempt = 0; attempt < 100; ++attempt) {
    const std::clock_t began = std::clock();
    double frames = 0;
    for (; std::clock() - began < CLOCKS_PER_SEC / 100; frames += 10) {
      for (int i = 0; i < 10; ++i) one_frame();
    }
    const double seconds = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
    best = std::max(best, frames / spec::frame_rate_hz / seconds);
  }
  return best;
}

template <class Model>
double receiver_speed() {
  cmodel::Settings settings{
      .tuning = {spec::tuning_word(49e3), spec::tuning_word(50e3), spec::tuning_word(51e3)}};
  const std::vector<int> map = default_map(channels);
  for (std::size_t c = 0; c < channels; ++c)
    settings.source[c] = static_cast<std::uint8_t>(map[c] - 1);

  std::minstd_rand random(1);
  std::vector<std::int16_t> codes(channels * spec::frame_samples);
  for (std::int16_t& code : codes) code = static_cast<std::int16_t>(random() % 4096 - 2048);

  Model model(channels);
  model.tune(settings);
  std::vector<cmodel::Envelope> envelopes;
  return times_real_time([&] {
    envelopes.clear();
    model.process(codes, envelopes);
  });
}

double board_speed(std::string_view name) {
  sim::BoardOptions options;
  for (std::size_t number = 1; number <= channels; ++number) {
    options.scenario.channels[number].load.fixed_ohm = {100, -10};
  }
  Receiver receiver(sim::open_board(name, options));
  receiver.start();
  return times_real_time([&] { std::ignore = receiver.read(); });
}

}  // namespace

int main() try {
  const auto print = [](const std::string& name, double speed) {
    fmt::print("{:<36}{:8.3f}\n", name, speed);
  };
  fmt::print("{:<36}times real time\n", "18 channels on one core");
  print("readable receiver", receiver_speed<cmodel::Receiver>());
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    print(fmt::format("vectorised receiver, {}", hwy::TargetName(target)),
          receiver_speed<cmodel::VectorReceiver>());
  }
  hwy::SetSupportedTargetsForTest(0);
  print("model board and driver", board_speed("model"));
  print("Verilator board and driver", board_speed("rtl"));
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
