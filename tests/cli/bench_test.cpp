// The commands for bringing a board up: list, doctor, reg, scope, and tapes.
#include <nlohmann/json.hpp>

#include "cli/common.hpp"
#include "mbrx/base/table.hpp"

namespace mbrx::test {

TEST_CASE("list shows each FT232H and the simulated boards") {
  CHECK_THAT(Folder().run(with_usb("chips=2") + "mbrx list").out,
             Says("ftdi:SIM1 ") && Says("ftdi:SIM2 ") && Says("model "));
  CHECK_THAT(Folder().run(with_usb("access=denied") + "mbrx list").out, Says("may not be opened"));
  const Outcome none = Folder().run(with_usb("chips=0") + "mbrx list --json");
  CHECK(none.status == 0);
  CHECK(nlohmann::json::parse(none.out)["devices"][0]["device"] == "model");
}

TEST_CASE("doctor passes a sound board") {
  const Outcome outcome = Folder().run(with_usb() + "mbrx doctor --seconds 0.05");
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, Says("simulated") && Says("ok    USB speed") &&
                              Says("ok    EEPROM mode") && Says("ok    bitstream") &&
                              Says("ok    ADC lock") && Says("500 frames, 0 lost, 0 wrong") &&
                              !Says("FAIL"));
}

TEST_CASE("doctor finds each fault, and gives its remedy") {
  const auto [faults, check, remedy] = GENERATE(table<std::string, std::string, std::string>({
      {"chips=0", "USB device", "USB cable"},
      {"access=denied", "permissions", "60-mbrx.rules"},
      {"speed=full", "USB speed", "high-speed port"},
      {"eeprom=uart", "EEPROM mode", "ftdi_eeprom"},
      {"fpga=blank", "bitstream", "loaded with the mbrx bitstream"},
      {"flip_every=20000", "link test", "shorten the wires"},
      {"stall_at=9000,stall_ms=120", "link test", "did not read in time"},
  }));
  const Outcome outcome = Folder().run(with_usb(faults) + "mbrx doctor --json --seconds 0.15");
  CHECK(outcome.status == 1);
  const auto checks = nlohmann::json::parse(outcome.out)["checks"];
  for (const auto& each : checks) CHECK(each["passed"] == (each["check"] != check));
  CHECK(checks.back()["check"] == check);
  CHECK_THAT(checks.back()["detail"], Says(remedy));
}

TEST_CASE("reg reads and writes by name or address") {
  const Folder folder;
  const auto all = nlohmann::json::parse(folder.run("mbrx reg read --device rtl --json").out);
  CHECK(all["channels"] == 18);
  CHECK((all.contains("source[17]") && !all.contains("source[18]")));
  CHECK_THAT(folder.run("mbrx reg read --device model CLOCK_HZ 0").out,
             Says(" 60000000\n") && Says("identity"));
  CHECK_THAT(folder.run("mbrx reg write --device model 'amplitude[2]' 0x4d2").out,
             Says("0x003A") && Says(" 1234\n"));

  check_refused(folder, "mbrx reg read --device model scrach", "'scrach' is no register");
  check_refused(folder, "mbrx reg read --device model amplitude", "amplitude[0] to amplitude[2]");
  check_refused(folder, "mbrx reg read --device model 0x7F", "no register at 0x7F");
  check_refused(folder, "mbrx reg write --device model identity 1", "read-only");
  check_refused(folder, "mbrx reg write --device model scratch 0x100000000", "not a 32-bit value");
}

TEST_CASE("scope gives one channel's raw samples") {
  const Folder folder;
  const Outcome outcome = folder.run(with_usb() + "mbrx scope --channel 16 --out raw.csv --json");
  REQUIRE(outcome.status == 0);
  const auto codes = read_column(folder / "raw.csv", "ch16_code");
  CHECK(codes.size() == 16384);
  const double peak = std::hypot(126.8, 15.9) * std::sqrt(2) / 400 * 2048;
  CHECK_THAT(nlohmann::json::parse(outcome.out)["max"], WithinAbs(peak, 2));
  CHECK_THAT(*std::min_element(codes.begin(), codes.end()), WithinAbs(-peak, 2));

  CHECK_THAT(folder.run("mbrx scope --device model --current 3 --channel 16" + demo).err,
             Says("overload on channel 16"));
  check_refused(folder, "mbrx scope --device model --channel 19 --out out.csv", "channels 1 to 18");
}

TEST_CASE("A tape replays a run exactly, with its gaps and its failure") {
  const Folder folder;
  const std::string capture = "mbrx capture --rate 10000 --seconds 1 ";
  const Outcome live = folder.run(with_usb("flip_every=50000,unplug_at=250000") + capture +
                                  "--record run.tape --out live.csv");
  const Outcome replay = folder.run(capture + "--device replay:run.tape --out again.csv");
  CHECK((live.status == 1 && replay.status == 1));
  CHECK_THAT(replay.err, Says("gap: ") && Says("unplugged (replayed)"));
  CHECK((folder.read("again.csv") == folder.read("live.csv")));
}

TEST_CASE("A version 1 tape replays whole, in part, and as nothing else") {
  const Folder folder;
  const std::string tape = read_file(source_dir / "tests/data/capture-v1.tape");
  folder.write("run.tape", tape);
  const std::string capture =
      "mbrx capture --rate 10000 --markers --force --out out.csv --device replay:";
  const Outcome whole = folder.run(capture + "run.tape --seconds 0.0005");
  CHECK_THAT(whole.out, Says("replay of model, simulated"));
  CHECK(folder.read("out.csv") == read_file(source_dir / "tests/data/capture-v1.csv"));
  CHECK(folder.run(capture + "run.tape --seconds 0.0002").status == 0);
  CHECK_THAT(folder.run(capture + "run.tape --seconds 1").err, Says("was not this long"));

  folder.write("cut.tape", tape.substr(0, tape.size() - 150));
  CHECK_THAT(folder.run(capture + "cut.tape --seconds 0.0005").err,
             Says("ends in the middle") && Says("rows so far"));
  folder.write("new.tape", "mbrx tape 2\n");
  check_refused(folder, capture + "run.tape --seconds 1 --freq 60k", "holds another run");
  check_refused(folder, capture + "new.tape --seconds 1", "needs a newer mbrx");
  check_refused(folder, capture + "cut.tap --seconds 1", "cannot read");
  check_refused(folder, "mbrx doctor --device replay:out.csv", "not a tape");
  check_refused(folder, "mbrx doctor --device model --record out.csv", "a tape needs a new file");
  check_refused(folder, "mbrx scope --device model --record a.csv --out ./a.csv",
                "has another use");
}

}  // namespace mbrx::test
