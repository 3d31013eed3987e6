// The command line, and the commands that run a board.
#include "../commands.hpp"
#include "mbrx/base/error.hpp"
#include "mbrx/base/stamp.hpp"
#include "subcommand.hpp"

namespace mbrx::cli {
namespace {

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
  add(app, "--calibration", options->calibration, "From mbrx calibrate, with the same settings")
      ->type_name("FILE.json")
      ->excludes("--raw");
  app.add_flag("--markers", options->markers, "Add a column with the marker input's edges");
  add(app, "--out", options->output, "CSV file to write; - for standard output")->required();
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
  app.set_version_flag("--version", "mbrx " + std::string(version()));
  app.require_subcommand(0, 1);

  Action action;
  for (const auto add_command : {add_capture, add_bench, add_scope, add_list_command, add_doctor,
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
