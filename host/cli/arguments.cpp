// The whole command line. CLI11 is slow to compile, so it is used here alone.
#include <CLI/CLI.hpp>

#include "commands.hpp"
#include "mbrx/base/error.hpp"
#include "mbrx/sim/verify.hpp"

namespace mbrx::cli {
namespace {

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

template <class Value>
CLI::Option* add(CLI::App& app, const char* name, Value& value, const char* meaning) {
  return app.add_option(name, value, meaning);
}

template <class Value>
CLI::Option* add_list(CLI::App& app, const char* name, Value& values, const char* meaning) {
  return add(app, name, values, meaning)->delimiter(',')->allow_extra_args(false);
}

void add_json(CLI::App& app, bool& json) {
  app.add_flag("--json", json, "Print the result as JSON");
}

void add_rows(CLI::App& app, int& rate_hz, bool& raw, int& word_bits) {
  add(app, "--rate", rate_hz, "Rows a second: 500 or 10000")->capture_default_str();
  add(app, "--bits", word_bits, "Bits in each envelope word: 24 or 16")->capture_default_str();
  app.add_flag("--raw", raw, "Write the integer words (at --rate 10000)");
}

CLI::Option* add_tuning(CLI::App& app, GeneratorOptions& options) {
  add_list(app, "--map", options.map,
           "The generator of each channel (default: 1,2,1,2,... to channel 10, then 3; "
           "with one frequency, all 1)")
      ->type_name("G1,G2,...");
  return add_list(app, "--freq", options.frequencies, "Frequencies from 2k to 500k")
      ->type_name("F1[,F2,F3]");
}

void add_generators(CLI::App& app, GeneratorOptions& options) {
  add_tuning(app, options)->description("Frequencies from 2k to 500k (default: 49k,50k,51k)");
  add_list(app, "--current", options.currents_ma,
           "mA rms, for all generators or for each (default: 1, or the limit if that is less)")
      ->type_name("MA[,MA,MA]");
  app.add_flag("--not-a-person", options.not_a_person,
               "Lift the limit of 0.1 mA per kHz and 10 mA");
}

CLI::Validator channel_range() { return CLI::Range(1, static_cast<int>(spec::max_channels)); }

void add_device(CLI::App& app, DeviceOptions& options) {
  add(app, "--device", options.name, "ftdi[:SERIAL], replay:FILE, model, rtl or systemc")
      ->capture_default_str();
  add(app, "--scenario", options.scenario, "What is connected to a simulated board")
      ->type_name("FILE.toml");
  add(app, "--channels", options.channels, "Channels of a simulated board (default: 18)")
      ->check(channel_range());
  add(app, "--trace", options.trace, "Write a waveform of the simulated RTL")->type_name("FILE");
  add(app, "--record", options.record, "Write the link's bytes to a tape, for --device replay:FILE")
      ->type_name("FILE");
}

void add_ddc(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, ddc, "ddc", "Run the receiver on a file of ADC codes",
                 "mbrx ddc adc.bin --channels 2 --freq 49k,50k --out envelopes.csv");
  add(app, "input", options->input, "Interleaved little-endian int16 at 60 MS/s; - for a pipe")
      ->required();
  add(app, "--channels", options->channels, "Channels in the file")
      ->required()
      ->check(channel_range());
  add_tuning(app, options->generators)->required();
  add(app, "--engine", options->engine, "The C++ model or the Verilog")
      ->check(CLI::IsMember({"model", "rtl"}))
      ->capture_default_str();
  add_rows(app, options->rate_hz, options->raw, options->generators.word_bits);
  add(app, "--out", options->output, "CSV file to write; - for standard output")->required();
  add_json(app, options->json);
}

void add_capture(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, capture, "capture", "Record R and X of every channel",
                 "mbrx capture --device model --scenario sim/scenarios/demo.toml --seconds 2 "
                 "--out z.csv");
  add_device(app, options->device);
  add_generators(app, options->generators);
  add(app, "--seconds", options->seconds, "Length of the recording")->required();
  add_rows(app, options->rate_hz, options->raw, options->generators.word_bits);
  app.add_flag("--markers", options->markers, "Add a column with the marker input's edges");
  add(app, "--out", options->output, "CSV file to write; - for standard output")->required();
  add_json(app, options->json);
}

void add_verify(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, verify, "verify", "Co-simulate the Verilog and the models",
                 "mbrx verify --seed 7 --only 18-channel");
  add(app, "--seed", options->seed, "Chooses the stimulus and the initial state")
      ->check(CLI::NonNegativeNumber.description(""))
      ->capture_default_str();
  add(app, "--only", options->only, "Run the checks whose name contains this");
  add(app, "--plant", options->plant, "Flip one bit of this block's output, to see a failure")
      ->check(CLI::IsMember(
          std::vector<std::string>(sim::block_names.begin(), sim::block_names.end())));
  add(app, "--waveform", options->waveform, "Where a mismatch is traced")->capture_default_str();
  add_json(app, options->json);
}

void add_demo(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, demo, "demo", "Read known loads through the Verilog",
                 "mbrx demo --scenario sim/scenarios/demo.toml");
  add(app, "--scenario", options->scenario, "The loads")->type_name("FILE.toml")->required();
  add(app, "--seconds", options->seconds, "Time to average over")->capture_default_str();
}

void add_list_command(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, list, "list", "Show the devices", "mbrx list");
  add_json(app, options->json);
}

void add_doctor(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, doctor, "doctor", "Check a board, from the USB port to the ADCs",
                 "mbrx doctor --seconds 60");
  add_device(app, options->device);
  add(app, "--seconds", options->seconds,
      "Length of the link test (default: 1; 0.005 on simulated RTL)");
  add_json(app, options->json);
}

void add_registers(CLI::App& parent, Action& action) {
  CLI::App& group = *parent.add_subcommand("reg", "Read or write registers");
  group.require_subcommand(1)->footer("Example:\n  mbrx reg read adc_status");

  const auto read =
      Subcommand(group, action, read_registers, "read", "Read registers, by default all",
                 "mbrx reg read state 'source[0]' 0x70");
  add(read.app, "registers", read.options->names, "Names or addresses");
  const auto write =
      Subcommand(group, action, write_register, "write", "Write a register, and read it back",
                 "mbrx reg write scratch 0x1234");
  add(write.app, "register", write.options->name, "A name or an address")->required();
  add(write.app, "value", write.options->value, "Decimal, or hexadecimal after 0x")->required();
  for (const auto& [app, options] : {read, write}) {
    add_device(app, options->device);
    add_json(app, options->json);
  }
}

void add_scope(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, scope, "scope", "Show 16384 raw samples of one channel",
                 "mbrx scope --channel 3 --out ch3.csv");
  add(app, "--channel", options->channel, "The channel")
      ->check(channel_range())
      ->capture_default_str();
  add_device(app, options->device);
  add_generators(app, options->generators);
  add(app, "--out", options->output, "CSV file to write; - for standard output");
  add_json(app, options->json);
}

}  // namespace

std::function<int()> parse_arguments(int argc, const char* const* argv) {
  CLI::App app("An 18-channel bioimpedance receiver", "mbrx");
  app.set_version_flag("--version", "mbrx " MBRX_VERSION);
  app.require_subcommand(0, 1);

  Action action;
  for (const auto add_command : {add_capture, add_scope, add_list_command, add_doctor,
                                 add_registers, add_ddc, add_verify, add_demo}) {
    add_command(app, action);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help) {
    const int status = app.exit(help);
    return [status] { return status; };
  } catch (const CLI::ParseError& error) {
    throw InputError("{} (see --help)", error.what());
  }
  if (!action) throw InputError("name a command\n{}", app.help());
  return action;
}

}  // namespace mbrx::cli
