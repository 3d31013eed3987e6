#include <nlohmann/json.hpp>

#include "cli/common.hpp"

namespace mbrx::test {

TEST_CASE("verify passes and counts its words") {
  const Folder folder;
  const Outcome outcome = folder.run("mbrx verify --seed 5 --only '1-channel tones' --json");
  REQUIRE(outcome.status == 0);
  const auto report = nlohmann::json::parse(outcome.out);
  CHECK(report["passed"] == true);
  CHECK(report["checks"][0]["words"]["mixer"] > 2 * 48 * 6000 - 1000);
  CHECK(folder.names().empty());
}

TEST_CASE("verify names a planted bit's block, channel, sample and values, and traces it") {
  const Folder folder;
  const Outcome outcome = folder.run("mbrx verify --only '18-channel tones' --plant mixer");
  CHECK(outcome.status == 1);
  // The 200th comparison: one for the frame, then I and Q of 18 channels for each sample.
  CHECK_THAT(outcome.out, Says("block mixer, channel 10, sample 5, I: RTL ") && Says(", model "));
  CHECK_THAT(outcome.out, Says("mbrx verify --seed 1 --only '18-channel tones' --plant mixer"));
  CHECK(folder.read("mbrx-mismatch.fst").size() > 10'000);
}

TEST_CASE("verify refuses to pass on nothing") {
  const Folder folder;
  check_refused(folder, "mbrx verify --only nothing", "no check has 'nothing'");
  check_refused(folder, "mbrx verify --seed -1", "--seed");
  CHECK(folder.run("mbrx verify --only 'sine alone' --plant cic").status == 2);
}

TEST_CASE("demo prints each load beside its reading, and the words compared", "[slow]") {
  const Outcome outcome = Folder().run("mbrx demo --seconds 0.002" + demo);
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.out, Says("simulated") && Says("126.8000") &&
                              Says("36828 words compared with the model, 0 different"));
}

}  // namespace mbrx::test
