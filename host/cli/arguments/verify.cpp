#include "../verify.hpp"

#include "mbrx/sim/verify.hpp"
#include "subcommand.hpp"

namespace mbrx::cli {

void add_verify(CLI::App& parent, Action& action) {
  const auto [app, options] =
      Subcommand(parent, action, verify, "verify", "Co-simulate the Verilog and the models",
                 "mbrx verify --seed 7 --only 18-channel");
  add(app, "--seed", options->seed, "Chooses the stimulus and the initial state")
      ->check(CLI::NonNegativeNumber.description(""))
      ->capture_default_str();
  add(app, "--only", options->only, "Run the checks whose name contains this");
  add(app, "--shard", options->shard, "Of those, run every Nth, beginning with the Kth")
      ->type_name("K/N");
  add(app, "--plant", options->plant, "Flip one bit of this block's output, to see a failure")
      ->check(CLI::IsMember(
          std::vector<std::string>(sim::block_names.begin(), sim::block_names.end())));
  add(app, "--waveform", options->waveform, "Where a mismatch is traced")->capture_default_str();
  add(app, "--junit", options->junit, "Write the results as JUnit XML")->type_name("FILE");
  add(app, "--export", options->export_folder,
      "Write each check's stimulus and expected words for sim/bench/mbrx_bench.v")
      ->type_name("FOLDER");
  add_json(app, options->json);
}

}  // namespace mbrx::cli
