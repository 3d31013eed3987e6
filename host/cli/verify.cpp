#include "mbrx/sim/verify.hpp"

#include "console.hpp"
#include "json.hpp"
#include "mbrx/base/error.hpp"
#include "verify.hpp"

namespace mbrx::cli {
namespace {

Json to_json(const sim::Mismatch& mismatch) {
  return {{"block", mismatch.place.block},
          {"channel", mismatch.place.channel},
          {"sample", mismatch.place.sample},
          {"word", mismatch.place.word},
          {"rtl", mismatch.rtl},
          {"model", mismatch.model},
          {"clock", mismatch.clock}};
}

void print_failure(const VerifyOptions& options, const sim::Check& check,
                   const sim::Mismatch& mismatch) {
  const bool traced = std::filesystem::is_regular_file(options.waveform);
  fmt::print("MISMATCH in {}\n  waveform: {}{}\n  to repeat: mbrx verify --seed {} --only '{}'{}\n",
             mismatch.text(), traced ? "" : "could not be written to ", options.waveform,
             options.seed, check.name, options.plant.empty() ? "" : " --plant " + options.plant);
}

}  // namespace

int verify(const VerifyOptions& options) {
  std::vector<sim::Check> checks = sim::all_checks();
  std::erase_if(checks, [&](const sim::Check& check) {
    return check.name.find(options.only) == std::string::npos;
  });
  if (checks.empty()) throw InputError("no check has '{}' in its name", options.only);

  Json report{{"seed", options.seed}, {"passed", true}, {"words", 0}, {"checks", Json::array()}};
  std::uint64_t words = 0;
  for (const sim::Check& check : checks) {
    stop_if_interrupted();
    const auto result = sim::run_check(check, {options.seed, options.plant, options.waveform});
    report["words"] = words += result.total_words();
    report["checks"].push_back({{"name", check.name}, {"words", result.words}});
    if (!options.json) {
      fmt::print("{:<26}{:>10} words  {}\n", check.name, result.total_words(),
                 result.mismatch ? "FAILED" : "equal");
      std::fflush(stdout);
    }
    if (!result.mismatch) continue;

    report["passed"] = false;
    report["mismatch"] = to_json(*result.mismatch);
    report["waveform"] = options.waveform;
    options.json ? print_json(report) : print_failure(options, check, *result.mismatch);
    return 1;
  }
  if (!options.plant.empty()) {
    throw InputError("these checks never reach block '{}', so nothing was planted", options.plant);
  }
  if (options.json) {
    print_json(report);
  } else {
    fmt::print("The RTL equals the models in all {} words (seed {}).\n", words, options.seed);
  }
  return 0;
}

}  // namespace mbrx::cli
