// The program behind scripts/verify. It has the flags of `mbrx verify`, but reads them with getopt,
// because CLI11 alone would take as long to compile as a third of the co-simulation.
#include <getopt.h>

#include <charconv>
#include <cstdio>
#include <span>
#include <vector>

#include "mbrx/base/error.hpp"
#include "mbrx/sim/verification.hpp"

namespace {

using mbrx::InputError;

template <class Number>
Number whole_number(std::string_view flag, std::string_view text, Number least) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || value < least) {
    throw InputError("--{} is '{}', but must be a whole number from {}", flag, text, least);
  }
  return value;
}

int verify(std::span<char*> arguments) {
  mbrx::sim::Verification options;
  std::string command = "mbrx-cosim";
  std::string seed = std::to_string(options.seed);
  std::string jobs;
  const std::vector<std::pair<const char*, std::string*>> texts{{"command", &command},
                                                                {"seed", &seed},
                                                                {"jobs", &jobs},
                                                                {"only", &options.only},
                                                                {"shard", &options.shard},
                                                                {"plant", &options.plant},
                                                                {"waveform", &options.waveform},
                                                                {"junit", &options.junit},
                                                                {"export", &options.export_folder}};

  int json = 0;
  int list = 0;
  std::vector<option> flags;
  flags.reserve(texts.size() + 3);
  for (const auto& [name, text] : texts) flags.push_back({name, required_argument, nullptr, 't'});
  flags.insert(flags.end(), {{"json", no_argument, &json, 1}, {"list", no_argument, &list, 1}, {}});

  const int count = static_cast<int>(arguments.size());
  int index = 0;
  for (int found = 0; found != -1;) {
    found = getopt_long(count, arguments.data(), "", flags.data(), &index);
    if (found == '?') return 2;  // getopt has said why
    if (found == 't') *texts[index].second = optarg;
  }
  if (optind < count) throw InputError("'{}' is no option; see --help", arguments[optind]);

  options.seed = whole_number("seed", seed, 0ULL);
  if (!jobs.empty()) options.jobs = whole_number("jobs", jobs, 1);
  options.json = json != 0;
  options.list = list != 0;
  return run_verification(options, command, [] {}) ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) try {
  return verify({argv, static_cast<std::size_t>(argc)});
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
}
