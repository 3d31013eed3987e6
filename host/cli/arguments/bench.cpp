#include "../bench_commands.hpp"
#include "mbrx/bench/measurements.hpp"
#include "subcommand.hpp"

namespace mbrx::cli {
namespace {

void add_session(CLI::App& app, BenchOptions& options) {
  add_device(app, options.device);
  add(app, "--fixture", options.fixture,
      "Who connects the loads (default: the simulator, or on a real board the operator)")
      ->check(CLI::IsMember({"operator", "simulated"}));
  add(app, "--journal", options.journal,
      "Keeps the work of an unfinished run, and resumes from it (default, with an operator: "
      "mbrx-COMMAND.journal)")
      ->type_name("FILE");
}

void add_conditions(CLI::App& app, ConditionOptions& options) {
  add_list(app, "--freq", options.frequencies,
           "The carrier, or it second among its neighbours (default: 49k,50k,51k)")
      ->type_name("F|F1,F2[,F3]");
  add(app, "--current", options.current_ma,
      "mA rms of the largest tone (default: 1, or the limit if that is less)");
  add(app, "--load", options.load_ohm,
      "Ohms of the fixture's resistor (default: 240 at 1 mA, just under full scale)");
  add_bits(app, options.word_bits);
  add_not_a_person(app, options.not_a_person);
  add_plain_dac(app, options.plain_dac);
}

std::array<CLI::Option*, 3> add_span(CLI::App& app, SpanOptions& options) {
  return {add(app, "--from", options.from, "The sweep's first frequency")->capture_default_str(),
          add(app, "--to", options.to, "Its last")->capture_default_str(),
          add(app, "--points", options.points, "Its frequencies, in equal ratios")
              ->check(CLI::Range(2, 1000))
              ->capture_default_str()};
}

void add_measure(CLI::App& parent, Action& action) {
  CLI::App& group = add_group(parent, "measure", "Measure a board's own performance",
                              "mbrx measure crosstalk --device model");
  for (const bench::Measurement& each : bench::measurements()) {
    const std::string name(each.name);
    const auto [app, options] = Subcommand(
        group, action, measure, name.c_str(), std::string(each.title).c_str(),
        "mbrx measure " + name + " --device model --scenario sim/scenarios/typical.toml");
    app.footer(std::string(each.method) + "\n\n" + app.get_footer());
    options->name = name;
    add_session(app, options->bench);
    add_conditions(app, options->conditions);
    if (name != "adc") {
      add(app, "--seconds", options->seconds, "Averaging time of each main take")
          ->default_str(CLI::detail::to_string(each.default_seconds));
    } else {
      const auto of_the_board =
          app.get_options([](CLI::Option* option) { return option->get_name() != "--help"; });
      CLI::Option* input =
          add(app, "--input", options->input, "A table of samples, in place of a board")
              ->type_name("FILE.csv");
      for (CLI::Option* option : of_the_board) input->excludes(option);
      add(app, "--column", options->column, "Its heading (default: the first that is no time)")
          ->needs(input);
      add(app, "--range", options->range,
          "The converter's whole range in the samples' unit, for ENOB (default: the tone's)")
          ->needs(input);
    }
    add_json(app, options->json);
  }
}

void add_report(CLI::App& parent, Action& action) {
  const auto [app, options] = Subcommand(
      parent, action, report, "report", "Run every measurement into a page, against limits",
      "mbrx report --device model --scenario sim/scenarios/typical.toml --out board.html");
  add_session(app, options->bench);
  add_conditions(app, options->conditions);
  add(app, "--averaging", options->averaging, "Multiplies every averaging time")
      ->capture_default_str();
  add(app, "--limits", options->limits, "Pass limits (default: the published instrument's figures)")
      ->type_name("FILE.toml");
  add(app, "--out", options->output, "The page to write; the JSON goes beside it")
      ->capture_default_str();
  add_json(app, options->json);
}

void add_calibrate(CLI::App& parent, Action& action) {
  const auto [app, options] = Subcommand(
      parent, action, calibrate, "calibrate", "Measure a board's errors, for --calibration",
      "mbrx calibrate --current 0.2 --load 220.04,819.7 --out board.json");
  add_session(app, options->bench);
  add_generators(app, options->generators);
  CLI::Option* for_sweep =
      app.add_flag("--sweep", options->for_sweep, "At each frequency of a sweep")
          ->excludes("--freq", "--map");
  for (CLI::Option* option : add_span(app, options->span)) option->needs(for_sweep);
  add_list(app, "--load", options->loads_ohm,
           "True ohms of the known resistors (default: 56,240 at 1 mA)")
      ->type_name("OHM[,OHM...]");
  app.add_flag("--no-crosstalk", options->no_crosstalk,
               "Leave out the matrix, and a hook-up for each channel");
  add(app, "--seconds", options->seconds, "Averaging time of each take")->capture_default_str();
  add(app, "--out", options->output, "The calibration to write")
      ->type_name("FILE.json")
      ->required();
  add_json(app, options->json);
}

void add_sweep(CLI::App& parent, Action& action) {
  const auto [app, options] = Subcommand(
      parent, action, sweep, "sweep", "Measure what is connected against frequency",
      "mbrx sweep --device model --scenario sim/scenarios/phantom.toml --out spectrum.csv");
  add_device(app, options->device);
  add_list(app, "--channel", options->channels,
           "The channels to report (default: 1); generator 1 drives them")
      ->check(channel_range())
      ->type_name("N[,N...]");
  add_span(app, options->span);
  add_list(app, "--current", options->generators.currents_ma, "mA rms (default: 0.2)")
      ->type_name("MA");
  add_bits(app, options->generators.word_bits);
  add_not_a_person(app, options->generators.not_a_person);
  add_plain_dac(app, options->generators.plain_dac);
  add(app, "--calibration", options->calibration, "From mbrx calibrate --sweep")
      ->type_name("FILE.json");
  add(app, "--seconds", options->seconds, "Averaging time at each frequency")
      ->capture_default_str();
  add(app, "--out", options->output, "CSV file to write; - for standard output");
  add_force(app, options->force);
  add_json(app, options->json);
}

void add_fit(CLI::App& parent, Action& action) {
  const std::string example = "mbrx fit cole spectrum.csv --delay";
  CLI::App& group = add_group(parent, "fit", "Fit a model to a spectrum", example);
  const auto [app, options] =
      Subcommand(group, action, fit_cole, "cole", "Cole's model of tissue", example);
  add(app, "input", options->input, "A table of frequency_Hz, resistance_ohm and reactance_ohm")
      ->required();
  app.add_flag("--delay", options->delay, "Fit a time delay too, as cables cause");
  add(app, "--by", options->group,
      "Fit each value of this column apart (default: subject or channel, if there)")
      ->type_name("COLUMN");
  add_json(app, options->json);
}

}  // namespace

void add_bench(CLI::App& parent, Action& action) {
  for (const auto add_command : {add_measure, add_report, add_calibrate, add_sweep, add_fit}) {
    add_command(parent, action);
  }
}

}  // namespace mbrx::cli
