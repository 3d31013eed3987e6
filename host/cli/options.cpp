#include "options.hpp"

#include <algorithm>
#include <cmath>

#include "console.hpp"
#include "mbrx/recording/recording.hpp"

namespace mbrx::cli {

Device open_device(const DeviceOptions& options, const std::vector<std::string>& outputs) {
  Device device = options::open_named_device(options, outputs);
  warn_of_each(device.scenario.warnings);
  if (device.scenario.adc_snr_db > sim::ideal_adc_snr_db) {
    warn("12 bits allow an SNR of 74 dB at most: the ADC will quantise and add no noise");
  }
  return device;
}

std::string describe(const DeviceLabel& label) {
  return label.name + (label.simulated ? ", simulated" : ", hardware");
}

void check_raw_rate(bool raw, int rate_hz) {
  if (raw && rate_hz != 10000) {
    throw InputError("--raw needs --rate 10000: the slower rate is filtered in floating point");
  }
}

std::int64_t rows_in(double seconds, int rate_hz) {
  if (!(seconds > 0 && seconds <= 1e9)) {
    throw InputError("--seconds must be more than 0 and at most 1e9, not {}", seconds);
  }
  return std::max<std::int64_t>(1, std::llround(seconds * rate_hz));
}

std::vector<std::string> sites_for(const std::vector<std::string>& names, std::size_t channels) {
  if (names.empty()) return default_sites(channels);
  if (names.size() != channels)
    throw InputError("--sites has {} names for {} channels", names.size(), channels);
  return names;
}

}  // namespace mbrx::cli
