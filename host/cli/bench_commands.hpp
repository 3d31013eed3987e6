// The commands of the bench. Each returns the exit status, or throws an Error.
#pragma once

#include "options.hpp"

namespace mbrx::cli {

/// A board, and who connects its loads.
struct BenchOptions {
  DeviceOptions device;
  std::string fixture;  ///< "operator" or "simulated"; empty for the one that suits the device
  std::string journal;
};

struct ConditionOptions {
  std::vector<std::string> frequencies;
  std::optional<double> current_ma;
  std::optional<double> load_ohm;
  int word_bits = 24;
  bool not_a_person = false;
  bool plain_dac = false;
};

struct MeasureOptions {
  std::string name;
  BenchOptions bench;
  ConditionOptions conditions;
  std::optional<double> seconds;
  std::string input;  ///< this and the next two for `adc` alone
  std::string column;
  std::optional<double> range;
  bool json = false;
};
int measure(const MeasureOptions& options);

struct ReportOptions {
  BenchOptions bench;
  ConditionOptions conditions;
  double averaging = 1;
  std::string limits;
  std::string output = "mbrx-report.html";
  bool json = false;
};
int report(const ReportOptions& options);

struct SpanOptions {
  std::string from = "2k";
  std::string to = "500k";
  std::size_t points = 25;
};

struct CalibrateOptions {
  BenchOptions bench;
  GeneratorOptions generators;
  bool for_sweep = false;
  SpanOptions span;
  std::vector<double> loads_ohm;
  bool no_crosstalk = false;
  double seconds = 0.2;
  std::string output;
  bool json = false;
};
int calibrate(const CalibrateOptions& options);

struct SweepOptions {
  DeviceOptions device;
  GeneratorOptions generators;  ///< but for frequencies and map
  SpanOptions span;
  std::vector<std::size_t> channels{1};
  std::string calibration;
  double seconds = 0.1;
  std::string output;
  bool force = false;
  bool json = false;
};
int sweep(const SweepOptions& options);

struct ColeOptions {
  std::string input;
  bool delay = false;
  std::string group;
  bool json = false;
};
int fit_cole(const ColeOptions& options);

}  // namespace mbrx::cli
