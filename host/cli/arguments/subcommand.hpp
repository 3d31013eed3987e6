// What the declarations of the commands share.
#pragma once

#include <CLI/CLI.hpp>

#include "../options.hpp"

namespace mbrx::cli {

using Action = std::function<int()>;

/// A subcommand, with options that live as long as the action that it sets.
template <class Options>
struct Subcommand {
  Subcommand(CLI::App& parent, Action& action, int (*run)(const Options&), const char* name,
             const char* purpose, const std::string& example)
      : app(*parent.add_subcommand(name, purpose)) {
    app.footer("Example:\n  " + example);
    app.callback([&action, run, kept = options] { action = [=] { return run(*kept); }; });
  }

  CLI::App& app;
  std::shared_ptr<Options> options = std::make_shared<Options>();
};

/// A command that only holds others.
inline CLI::App& add_group(CLI::App& parent, const char* name, const char* purpose,
                           const std::string& example) {
  return *parent.add_subcommand(name, purpose)
              ->require_subcommand(1)
              ->footer("Example:\n  " + example);
}

template <class Value>
CLI::Option* add(CLI::App& app, const char* name, Value& value, const char* meaning) {
  return app.add_option(name, value, meaning);
}

template <class Value>
CLI::Option* add_list(CLI::App& app, const char* name, Value& values, const char* meaning) {
  return add(app, name, values, meaning)->delimiter(',')->allow_extra_args(false);
}

inline void add_json(CLI::App& app, bool& json) {
  app.add_flag("--json", json, "Print the result as JSON");
}

inline void add_force(CLI::App& app, bool& force) {
  app.add_flag("--force", force, "Replace an existing recording");
}

inline void add_bits(CLI::App& app, int& word_bits) {
  add(app, "--bits", word_bits, "Bits in each envelope word: 24 or 16")->capture_default_str();
}

inline void add_not_a_person(CLI::App& app, bool& not_a_person) {
  app.add_flag("--not-a-person", not_a_person, "Lift the limit of 0.1 mA per kHz and 10 mA");
}

inline void add_plain_dac(CLI::App& app, bool& plain_dac) {
  app.add_flag("--plain-dac", plain_dac, "Round the DAC words without noise shaping");
}

inline void add_rows(CLI::App& app, int& rate_hz, bool& raw, int& word_bits) {
  add(app, "--rate", rate_hz, "Rows a second: 500 or 10000")->capture_default_str();
  add_bits(app, word_bits);
  app.add_flag("--raw", raw, "Write the integer words (at --rate 10000)");
}

inline CLI::Option* add_tuning(CLI::App& app, GeneratorOptions& options) {
  add_list(app, "--map", options.map,
           "The generator of each channel (default: 1,2,1,2,... to channel 10, then 3; "
           "with one frequency, all 1)")
      ->type_name("G1,G2,...");
  return add_list(app, "--freq", options.frequencies, "Frequencies from 2k to 500k")
      ->type_name("F1[,F2,F3]");
}

inline void add_generators(CLI::App& app, GeneratorOptions& options) {
  add_tuning(app, options)->description("Frequencies from 2k to 500k (default: 49k,50k,51k)");
  add_list(app, "--current", options.currents_ma,
           "mA rms, for all generators or for each (default: 1, or the limit if that is less)")
      ->type_name("MA[,MA,MA]");
  add_not_a_person(app, options.not_a_person);
  add_plain_dac(app, options.plain_dac);
}

inline CLI::Validator channel_range() {
  return CLI::Range(1, static_cast<int>(spec::max_channels));
}

inline void add_device(CLI::App& app, DeviceOptions& options) {
  add(app, "--device", options.name, "ftdi[:SERIAL], replay:FILE, model, rtl or systemc")
      ->capture_default_str();
  add(app, "--scenario", options.scenario, "What is connected to a simulated board")
      ->type_name("FILE.toml");
  add(app, "--channels", options.channels, "Channels of a simulated board (default: 18)")
      ->check(channel_range());
  add(app, "--threads", options.threads, "Threads of the model board (default: one for each core)")
      ->check(CLI::Range(1, 256));
  add(app, "--trace", options.trace, "Write a waveform of the simulated RTL")->type_name("FILE");
  add(app, "--record", options.record, "Write the link's bytes to a tape, for --device replay:FILE")
      ->type_name("FILE");
}

void add_bench(CLI::App& parent, Action& action);
void add_physiology(CLI::App& parent, Action& action);
void add_verify(CLI::App& parent, Action& action);

}  // namespace mbrx::cli
