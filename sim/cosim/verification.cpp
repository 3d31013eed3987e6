#include "mbrx/sim/verification.hpp"

#include <algorithm>
#include <atomic>
#include <charconv>
#include <chrono>
#include <mutex>
#include <thread>

#include "mbrx/base/error.hpp"
#include "mbrx/base/json.hpp"
#include "mbrx/base/output_file.hpp"
#include "mbrx/base/parallel.hpp"
#include "mbrx/base/text.hpp"
#include "mbrx/sim/junit.hpp"
#include "mbrx/sim/verify.hpp"

namespace mbrx::sim {
namespace {

Json to_json(const Mismatch& mismatch) {
  return {{"block", mismatch.place.block},
          {"channel", mismatch.place.channel},
          {"sample", mismatch.place.sample},
          {"word", mismatch.place.word},
          {"rtl", mismatch.rtl},
          {"model", mismatch.model},
          {"clock", mismatch.clock}};
}

struct Shard {
  std::size_t number = 0;
  std::size_t count = 0;
};

Shard parse_shard(std::string_view text) {
  const auto whole_number = [](std::string_view digits) {
    std::size_t value = 0;
    const char* end = digits.data() + digits.size();
    return std::from_chars(digits.data(), end, value).ptr == end ? value : 0;
  };
  Shard shard;
  if (const std::size_t slash = text.find('/'); slash != std::string_view::npos) {
    shard = {whole_number(text.substr(0, slash)), whole_number(text.substr(slash + 1))};
  }
  if (shard.number == 0 || shard.number > shard.count) {
    throw InputError("--shard is '{}', but must be K/N with K from 1 to N, such as 2/4", text);
  }
  return shard;
}

std::vector<Check> chosen_checks(const Verification& options) {
  if (!options.plant.empty() && std::ranges::count(block_names, options.plant) == 0) {
    throw InputError("--plant is '{}', but the blocks are {}", options.plant,
                     joined(block_names, ", "));
  }
  const Shard shard = parse_shard(options.shard);
  std::vector<Check> chosen;
  std::size_t named = 0;
  for (Check& check : all_checks()) {
    if (check.name.find(options.only) == std::string::npos) continue;
    if (named++ % shard.count + 1 == shard.number) chosen.push_back(std::move(check));
  }
  if (named == 0) throw InputError("no check has '{}' in its name; see --list", options.only);
  if (chosen.empty()) {
    throw InputError("shard {} is empty, as there are only {} checks", options.shard, named);
  }
  if (!options.export_folder.empty() && std::ranges::none_of(chosen, &Check::whole_receiver)) {
    throw InputError("--export needs a check of the whole receiver, not of a part alone");
  }
  return chosen;
}

std::filesystem::path vector_folder(const Verification& options, const Check& check) {
  if (options.export_folder.empty()) return {};
  return std::filesystem::path(options.export_folder) / replaced(check.name, " ", "-");
}

void list(const Verification& options, const std::vector<Check>& checks) {
  Json report{{"checks", Json::array()}, {"warnings", Json::array()}};
  for (const Check& check : checks) {
    report["checks"].push_back({{"name", check.name}});
    if (!options.json) fmt::print("{}\n", check.name);
  }
  if (options.json) fmt::print("{}\n", dump(report, 2));
}

struct Finished {
  CheckResult result;
  double seconds = 0;
};

/// Those up to the first that failed. They run side by side, but are shown as if they had run in
/// turn.
std::vector<Finished> run_all(const Verification& options, const std::vector<Check>& checks,
                              const std::function<void()>& before_check) {
  using Clock = std::chrono::steady_clock;
  std::vector<Finished> in_turn;
  std::map<std::size_t, Finished> early;
  std::atomic<std::size_t> wanted = checks.size();
  std::mutex mutex;

  const auto run = [&](std::size_t n) {
    if (n >= wanted) return;
    before_check();
    const Clock::time_point began = Clock::now();
    const CheckResult result =
        run_check(checks[n], {options.seed, options.plant, {}, vector_folder(options, checks[n])});

    const std::lock_guard lock(mutex);
    early[n] = {result, std::chrono::duration<double>(Clock::now() - began).count()};
    if (result.mismatch) wanted = std::min(wanted.load(), n + 1);
    for (std::size_t next = in_turn.size(); next < wanted && early.contains(next); ++next) {
      const CheckResult& shown = in_turn.emplace_back(early[next]).result;
      if (options.json) continue;
      fmt::print("{:<26}{:>10} words  {}\n", checks[next].name, shown.total_words(),
                 shown.mismatch ? "FAILED" : "equal");
      std::fflush(stdout);
    }
  };
  in_parallel(checks.size(), run,
              options.jobs > 0 ? options.jobs : std::thread::hardware_concurrency());
  return in_turn;
}

}  // namespace

bool run_verification(const Verification& options, const std::string& command,
                      const std::function<void()>& before_check) {
  const std::vector<Check> checks = chosen_checks(options);
  if (options.list) {
    list(options, checks);
    return true;
  }
  if (options.junit == "-") throw InputError("--junit needs a file, as standard output is taken");
  std::optional<OutputFile> junit;
  if (!options.junit.empty()) junit.emplace(options.junit);

  const std::vector<Finished> finished = run_all(options, checks, before_check);
  const std::optional<Mismatch>& mismatch = finished.back().result.mismatch;
  if (!mismatch && !options.plant.empty()) {
    throw InputError("these checks never reach block '{}', so nothing was planted", options.plant);
  }

  Json report{
      {"seed", options.seed}, {"passed", !mismatch}, {"words", 0}, {"checks", Json::array()}};
  std::vector<JunitCase> cases;
  for (const Check& check : checks) cases.push_back({check.name});
  std::uint64_t words = 0;
  for (std::size_t n = 0; n < finished.size(); ++n) {
    cases[n].ran = true;
    cases[n].seconds = finished[n].seconds;
    report["words"] = words += finished[n].result.total_words();
    report["checks"].push_back({{"name", checks[n].name}, {"words", finished[n].result.words}});
  }

  if (mismatch) {
    const Check& check = checks[finished.size() - 1];
    JunitCase& failed = cases[finished.size() - 1];
    write_waveform(check, {options.seed, options.plant, options.waveform}, *mismatch);
    const bool traced = std::filesystem::is_regular_file(options.waveform);
    const std::string repeat =
        fmt::format("{} --seed {} --only '{}'{}", command, options.seed, check.name,
                    options.plant.empty() ? "" : " --plant " + options.plant);
    report["mismatch"] = to_json(*mismatch);
    report["waveform"] = options.waveform;
    report["repeat"] = repeat;
    failed.failure = mismatch->text();
    failed.details =
        fmt::format("  waveform: {}{}\n  to repeat: {}\n", traced ? "" : "could not be written to ",
                    options.waveform, repeat);
    if (!options.json) fmt::print("MISMATCH in {}\n{}", failed.failure, failed.details);
  }

  if (junit) {
    junit->write(junit_xml(fmt::format("mbrx verify, seed {}", options.seed), cases));
    junit->publish();
  }
  if (options.json) {
    report["warnings"] = Json::array();
    fmt::print("{}\n", dump(report, 2));
  } else if (!mismatch) {
    fmt::print("The RTL equals the models in all {} words (seed {}).\n", words, options.seed);
  }
  return !mismatch;
}

}  // namespace mbrx::sim
