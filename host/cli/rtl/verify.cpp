#include "mbrx/sim/verify.hpp"

#include "../interrupts.hpp"
#include "../json.hpp"
#include "mbrx/sim/verification.hpp"

namespace mbrx::cli {
namespace {

int verify(const sim::Verification& options) {
  return run_verification(options, "mbrx verify", stop_if_interrupted) ? 0 : 1;
}

}  // namespace

void add_verify(Command parent) {
  Command command = parent.add_command("verify", "Co-simulate the Verilog and the models",
                                       "mbrx verify --seed 7 --only 18-channel");
  auto& options = command.runs(verify);
  command.add("--seed", options.seed, "Chooses the stimulus and the initial state")
      .not_negative()
      .show_default();
  command.add_flag("--list", options.list, "Name the checks, and run none");
  command.add("--only", options.only, "Run the checks whose name contains this");
  command.add("--shard", options.shard, "Of those, run every Nth, beginning with the Kth")
      .type_name("K/N");
  command.add("--jobs", options.jobs, "Checks to run at once")
      .range(1, 1024)
      .show_default("a core each");
  command.add("--plant", options.plant, "Flip one bit of this block's output, to see a failure")
      .one_of({sim::block_names.begin(), sim::block_names.end()});
  command.add("--waveform", options.waveform, "Where a mismatch is traced").show_default();
  command.add("--junit", options.junit, "Write the results as JUnit XML").type_name("FILE");
  command
      .add("--export", options.export_folder,
           "Write each check's stimulus and expected words for tests/rtl/vectors/mbrx_testbench.v")
      .type_name("FOLDER");
  add_json(command, options.json);
}

}  // namespace mbrx::cli
