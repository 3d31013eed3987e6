#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/common.hpp"
#include "mbrx/base/table.hpp"
#include "mbrx/base/window.hpp"
#include "support/signals.hpp"

namespace mbrx::test {
namespace {

/// What lies below 45 Hz in a sampled signal, at any instant.
double below_45_hz(const std::vector<double>& samples, double first_s, double rate_hz,
                   double at_s) {
  double sum = 0;
  double weights = 0;
  const auto centre = std::lround((at_s - first_s) * rate_hz);
  for (long n = centre - std::lround(rate_hz / 5); n <= centre + std::lround(rate_hz / 5); ++n) {
    const double weight =
        windowed_sinc((first_s + static_cast<double>(n) / rate_hz - at_s) * 100, 20, 8);
    sum += weight * samples.at(n);
    weights += weight;
  }
  return sum / weights;
}

}  // namespace

TEST_CASE("capture records each load in ohms, and says that it is simulated", "[threads]") {
  const Folder folder;
  const Outcome outcome =
      folder.run("mbrx capture --device model --seconds 0.02 --json --out z.csv" + demo);
  REQUIRE(outcome.status == 0);
  const auto report = nlohmann::json::parse(outcome.out);
  CHECK(report["simulated"] == true);
  CHECK(report["rows"] == 10);
  CHECK(report["lost_frames"] == 0);
  CHECK(folder.read("z.csv").starts_with("time_s,ch1_r_ohm,ch1_x_ohm,ch2_r_ohm,"));

  const auto scenario = sim::read_scenario(source_dir / "sim/scenarios/demo.toml");
  for (const auto& [number, channel] : scenario.channels) {
    const auto r = read_column(folder / "z.csv", fmt::format("ch{}_r_ohm", number));
    const auto x = read_column(folder / "z.csv", fmt::format("ch{}_x_ohm", number));
    CHECK(r.size() == 10);
    CHECK(std::abs(Complex(r.back(), x.back()) - channel.load.fixed_ohm) < 0.003);
  }
}

TEST_CASE("capture reads the same ohms at any frequency, current and map") {
  const Folder folder;
  folder.write("s.toml", "channel = [{ number = 2, r_ohm = 100, x_ohm = -10 }]");
  const std::string options = GENERATE("--freq 2k", "--freq 500k --current 0.5",
                                       "--freq 10k,20k,30k --current 1,1,2 --map 1,3",
                                       "--freq 5k --current 1 --not-a-person --bits 16");
  CAPTURE(options);
  REQUIRE(folder
              .run("mbrx capture --device model --channels 2 --scenario s.toml --seconds 0.002 "
                   "--out z.csv " +
                   options)
              .status == 0);
  CHECK_THAT(read_column(folder / "z.csv", "ch2_r_ohm")[0], WithinAbs(100, 0.02));
  CHECK_THAT(read_column(folder / "z.csv", "ch2_x_ohm")[0], WithinAbs(-10, 0.02));
}

TEST_CASE("A version 1 recording opens whole, and its scenario still gives it") {
  const Folder folder;
  const auto sample = source_dir / "tests/data/capture-v1.csv";
  REQUIRE(folder
              .run("mbrx capture --device model --channels 3 --rate 10000 --seconds 0.0005 "
                   "--markers --out z.csv --scenario '" +
                   (source_dir / "tests/data/scenario-v1.toml").string() + "'")
              .status == 0);
  const std::string stored = read_file(sample);
  CHECK(folder.read("z.csv").starts_with(stored.substr(0, stored.find('\n'))));
  CHECK_THAT(folder.read("z.csv"), Says(",0,0,0.0025\n0.0026,"));
  for (const char* column : {"time_s", "ch1_r_ohm", "ch3_x_ohm", "overload", "lost_frames"}) {
    const auto expected = read_column(sample, column);
    const auto now = read_column(folder / "z.csv", column);
    REQUIRE(now.size() == expected.size());
    for (std::size_t k = 0; k < now.size(); ++k) CHECK_THAT(now[k], WithinAbs(expected[k], 0.01));
  }
}

TEST_CASE("capture flags an overload, in the file and on the terminal") {
  const Folder folder;
  folder.write("s.toml", "channel = [{ number = 3, r_ohm = 300 }]");
  const Outcome outcome = folder.run(
      "mbrx capture --device model --scenario s.toml --rate 10000 --seconds 0.0001 --out z.csv");
  CHECK_THAT(outcome.err, Says("overload on channel 3:"));
  CHECK(read_column(folder / "z.csv", "overload") == std::vector{4.0});
}

TEST_CASE("A capture that runs out of room ends with an error and whole rows") {
  const Folder folder;
  const Outcome outcome = folder.run(
      "ulimit -f 100; mbrx capture --device model --rate 10000 --seconds 1 --out z.csv" + demo);
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Says("cannot write z.csv"));
  CHECK(folder.read("z.csv").ends_with(",0,0\n"));
  CHECK(read_column(folder / "z.csv", "ch18_x_ohm").size() > 50);
}

TEST_CASE("capture refuses bad input, names the cause and keeps an earlier output") {
  const Folder folder;
  folder.write("typo.toml", "[[channel]]\nnumber = 1\nr_ohms = 5\n");
  folder.write("wide.toml", "[[channel]]\nnumber = 19\n");
  folder.write("load.csv", "z\n1\n");
  folder.write("s.toml",
               "[[channel]]\nnumber = 1\nrecording = {file='load.csv', column='z', rate_hz=1}");
  const auto refused = [&](const std::string& arguments, const std::string& cause) {
    check_refused(folder, "mbrx capture --out out.csv " + arguments, cause);
  };
  refused("--device model --seconds 1 --scenario typo.toml", "typo.toml:3: unknown key 'r_ohms'");
  refused("--device model --seconds 1 --scenario wide.toml", "channel 19, but the board has 18");
  refused("--device model --seconds 1 --scenario absent.toml", "cannot read absent.toml");
  refused("--device model --seconds 1 --map 1,2,3", "3 entries for 18 channels");
  refused("--device model --seconds 1 --freq 49k,50k",
          "default map puts channel 11 on generator 3");
  refused("--device model --seconds 1 --current 5", "limit for a person");
  refused("--device model --seconds 1 --current 1,1", "--current takes one value");
  refused("--device model --seconds 1 --freq 600k", "out of range");
  refused("--device model --seconds 0", "--seconds must be more than 0");
  refused("--device model --seconds nan", "--seconds");
  refused("--device rtl --seconds 1 --channels 7", "channels, not 7");
  refused("--device modle --seconds 1", "no device 'modle'");
  refused("--seconds 1 --scenario s.toml", "--device model");
  check_refused(folder, "mbrx capture --device model --seconds 1 --out z.xlsx",
                "must end in .csv, .sigmf-meta or .bdf");
  check_refused(folder, "mbrx capture --device model --seconds 1 --scenario s.toml --out load.csv",
                "has another use");
  check_refused(folder, "mbrx", "name a command");
  check_refused(folder, "mbrx captrue", "captrue");
}

TEST_CASE("A real thorax comes back within 1 milliohm rms, and the RTL gives the model's words",
          "[slow]") {
  const auto recording = reference_data("icg_z_bp/meap_217.csv");
  if (!recording) return;
  const Folder folder;
  std::string scenario = fmt::format(
      "dac.quantises = true\n"
      "[[channel]]\nnumber = 3\nrecording = {{ file = '{}', column = 'z_ohm', rate_hz = 1000 }}\n",
      recording->string());
  for (int number = 1; number <= 18; ++number) {
    if (number == 3) continue;
    scenario +=
        fmt::format("[[channel]]\nnumber = {}\nr_ohm = {}\nx_ohm = -9\n", number, 10 * number);
  }
  folder.write("s.toml", scenario);
  const std::string capture = "mbrx capture --scenario s.toml ";
  REQUIRE(folder.run(capture + "--device model --seconds 5 --out z.csv").status == 0);

  const auto truth = read_column(*recording, "z_ohm");
  const auto measured = read_column(folder / "z.csv", "ch3_r_ohm");
  const double first_s = read_column(folder / "z.csv", "time_s").front();
  double squares = 0;
  constexpr int points = 450;
  for (int k = 0; k < points; ++k) {
    const double at_s = 0.3 + k / 100.0;
    squares +=
        std::pow(below_45_hz(measured, first_s, 500, at_s) - below_45_hz(truth, 0, 1000, at_s), 2);
  }
  CHECK(std::sqrt(squares / points) < 1e-3);

  const std::string words = "--rate 10000 --raw --seconds 0.05 --out - --device ";
  const Outcome rtl = folder.run(capture + words + "rtl");
  CHECK(std::count(rtl.out.begin(), rtl.out.end(), '\n') == 501);
  CHECK((rtl.out == folder.run(capture + words + "model").out));
}

}  // namespace mbrx::test
