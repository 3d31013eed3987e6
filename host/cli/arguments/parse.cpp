// The command line, and the commands that run a board.
#include "../commands.hpp"
#include "mbrx/base/error.hpp"
#include "mbrx/base/stamp.hpp"
#include "subcommand.hpp"

namespace mbrx::cli {
namespace {

void add_sites(CLI::App& app, std::vector<std::string>& sites) {
  add_list(app, "--sites", sites, "A name for each channel (default, with 18: the body's sites)")
      ->type_name("NAME,...");
}

CLI::Option* add_calibration(CLI::App& app, std::string& path) {
  return add(app, "--calibration", path, "From mbrx calibrate, with the same settings")
      ->type_name("FILE.json");
}

void add_device_with_body(CLI::App& app, DeviceOptions& options) {
  add_device(app, options);
  options.body_by_default = true;
  app.get_option("--scenario")
      ->description("What is connected to a simulated board (default: a body at rest)");
}

void add_ddc(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, ddc, "ddc", "Run the receiver on a file of ADC codes",
                 "mbrx ddc adc.bin --channels 2 --freq 49k,50k --out envelopes.csv");
  add(app, "input", options->input,
      "Codes at 60 MS/s: SigMF, a table, or interleaved little-endian int16; - for a pipe")
      ->required();
  add(app, "--channels", options->channels, "Channels in the file; SigMF and tables tell their own")
      ->check(channel_range());
  add_tuning(app, options->generators)->required();
  add(app, "--engine", options->engine, "The C++ model or the Verilog")
      ->check(CLI::IsMember({"model", "rtl"}))
      ->capture_default_str();
  add_rows(app, options->rate_hz, options->raw, options->generators.word_bits);
  add(app, "--out", options->output, "CSV file to write; - for standard output")->required();
  add_force(app, options->force);
  add_json(app, options->json);
}

void add_capture(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, capture, "capture", "Record R and X of every channel",
                 "mbrx capture --device model --seconds 2 --out z.sigmf-meta");
  add_device_with_body(app, options->device);
  add_generators(app, options->generators);
  add(app, "--seconds", options->seconds, "Length of the recording (default: until Ctrl-C)");
  add_rows(app, options->rate_hz, options->raw, options->generators.word_bits);
  add_calibration(app, options->calibration)->excludes("--raw");
  add_sites(app, options->sites);
  add(app, "--truth", options->truth,
      "Also write the simulated body's ECG, pressure, sound and true beats")
      ->type_name("FOLDER");
  app.add_flag("--markers", options->markers, "In CSV, add a column with the marker input's edges");
  add(app, "--out", options->output,
      "A .sigmf-meta, .bdf or .csv file; - for CSV on standard output")
      ->required();
  add_force(app, options->force);
  add_json(app, options->json);
}

void add_serve(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, serve, "serve", "Show and control a board on a live page",
                 "mbrx serve --device model");
  add_device_with_body(app, options->device);
  add_generators(app, options->generators);
  add_calibration(app, options->calibration);
  add_sites(app, options->sites);
  add(app, "--port", options->port, "On 127.0.0.1; 0 for any that is free")
      ->check(CLI::Range(0, 65535))
      ->capture_default_str();
  add(app, "--folder", options->folder, "Where the page's recordings go")->capture_default_str();
}

void add_info(CLI::App& parent, Action& action) {
  const auto [app, options] = Subcommand(parent, action, info, "info", "Say what a file holds",
                                         "mbrx info subject.sigmf-meta");
  add(app, "input", options->input, "A recording, or anybody's EDF, BDF, SigMF or table")
      ->required();
  add_json(app, options->json);
}

void add_convert(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, convert, "convert", "Write a recording in another format",
                 "mbrx convert subject.sigmf-meta subject.bdf");
  add(app, "input", options->input, "A recording, or anybody's EDF or BDF")->required();
  add(app, "output,--out", options->output,
      "A .sigmf-meta, .bdf or .csv file; - for CSV on standard output")
      ->required();
  add_force(app, options->force);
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
  CLI::App& group = add_group(parent, "reg", "Read or write registers", "mbrx reg read adc_status");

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
  add_force(app, options->force);
  add_json(app, options->json);
}

}  // namespace

std::function<int()> parse_arguments(int argc, const char* const* argv) {
  CLI::App app("An 18-channel bioimpedance receiver", "mbrx");
  app.set_version_flag("--version", "mbrx " + std::string(version()));
  app.require_subcommand(0, 1);
  app.footer("Example:\n  mbrx capture --device model --seconds 1 --out z.sigmf-meta");

  Action action;
  for (const auto add_command :
       {add_capture, add_serve, add_info, add_convert, add_physiology, add_bench, add_scope,
        add_list_command, add_doctor, add_registers, add_ddc, add_verify, add_demo}) {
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
  if (!action) {
    fmt::print(stderr, "{}", app.help());
    throw InputError("name a command");
  }
  return action;
}

}  // namespace mbrx::cli
