// The driver on a link that damages bytes.
#include <random>

#include "mbrx/driver/doctor.hpp"
#include "support/catch.hpp"
#include "support/meddler.hpp"
#include "support/signals.hpp"

namespace mbrx::test {

TEST_CASE("Whichever command or reply is damaged or lost, the driver makes it good") {
  const bool lose = GENERATE(false, true);
  std::mt19937 random(1);
  for (int victim = 0, transfers = 1; victim < transfers; ++victim) {
    auto cable = std::make_unique<Meddler>(sim::open_board("model", numbered_loads(2)));
    int count = 0;
    cable->to_board = cable->from_board = [&](Meddler::Bytes& bytes) {
      if (count++ != victim) return;
      bytes[random() % bytes.size()] ^= static_cast<std::uint8_t>(1U << random() % 8);
      if (lose) bytes.resize(random() % bytes.size());
    };
    Receiver receiver(std::move(cable));
    receiver.start();
    if (victim == 0) transfers = count;

    CAPTURE(victim);
    const Row row = read_rows(receiver, 1)[0];
    CHECK(row.time_s() == 0.0023);
    CHECK(std::abs(impedance_ohm(receiver.identity(), row, 1) - numbered_load(1)) < 0.02);
  }
}

TEST_CASE("A board that is silent or babbles ends in an error") {
  auto owner = std::make_unique<Meddler>(board("model", 18, silence(18)));
  Meddler& cable = *owner;
  SECTION("from the start") {
    cable.to_board = [](Meddler::Bytes& bytes) { bytes.clear(); };
    CHECK_THROWS_WITH(Receiver(std::move(owner)), Says("does not answer") && Says("bitstream"));
  }
  SECTION("while streaming") {
    Receiver receiver(std::move(owner));
    receiver.start();
    cable.from_board = [](Meddler::Bytes& bytes) { bytes.assign(100'000, 0xB7); };
    CHECK_THROWS_WITH(receiver.read(), Says("no intact frames"));
  }
}

TEST_CASE("A million frames with flipped, dropped and inserted bytes deliver no wrong sample",
          "[slow]") {
  const char* const wanted = std::getenv("MBRX_DAMAGED_FRAMES");
  const std::int64_t frames = wanted != nullptr ? std::stoll(wanted) : 1'000'000;
  std::mt19937 random(1);
  std::vector<bool> intact;
  Meddler::Bytes unclaimed;  // since the last intact frame
  auto owner = std::make_unique<Meddler>(board("model", 18, silence(18)));
  Meddler& cable = *owner;
  Receiver receiver(std::move(owner));
  receiver.start();

  // The counter pattern comes straight from the framer, as fast as it can be made.
  cable.from_board = [&, envelopes = std::vector<cmodel::Envelope>(18)](Meddler::Bytes& stream) {
    stream.clear();
    for (int count = 0; count < 500; ++count) {
      const auto sequence = static_cast<std::uint32_t>(intact.size());
      const auto frame =
          cmodel::Framer::frame({sequence, 1, spec::flag::counter.with(true)}, envelopes);
      auto bytes = frame;
      const auto at = bytes.begin() + static_cast<std::ptrdiff_t>(random() % (bytes.size() - 8));
      const auto noise = static_cast<std::uint8_t>(1 + random() % 255);
      const auto harm = random() % 40;
      if (harm == 0) *at ^= noise;
      if (harm == 1) bytes.erase(at, at + 1 + noise % 8);
      if (harm == 2) bytes.insert(at, 1 + random() % 8, noise);
      if (harm == 3) bytes.insert(at, frame.begin(), frame.begin() + 1 + noise % 40);
      stream.insert(stream.end(), bytes.begin(), bytes.end());
      // The end of a damaged frame may happen to be what the next one has lost.
      unclaimed.insert(unclaimed.end(), bytes.begin(), bytes.end());
      const auto found =
          std::search(unclaimed.begin(), unclaimed.end(), frame.begin(), frame.end());
      intact.push_back(found != unclaimed.end());
      if (intact.back()) unclaimed.erase(unclaimed.begin(), found + std::ssize(frame));
    }
  };

  std::int64_t wrong = 0;
  std::int64_t lost = 0;
  std::int64_t index = 0;
  while (index < frames) {
    const Frame frame = receiver.read();
    index = frame.index;
    lost += frame.lost_before;
    if (frame.sequence != index || !holds_counter_pattern(frame)) ++wrong;
  }
  CAPTURE(index, lost);
  CHECK(wrong == 0);
  CHECK(lost == std::count(intact.begin(), intact.begin() + index, false));
  CHECK(lost > frames / 11);
}

TEST_CASE("The counter pattern is told from anything else") {
  Receiver receiver(sim::open_board(GENERATE("model", "rtl"), {}));
  receiver.configure({.word_bits = GENERATE(24, 16), .counter_pattern = true});
  receiver.start({.first_sequence = 0x3FFFF});
  Frame frame = receiver.read();
  CHECK(frame.words[17].q == -64 + 35);
  CHECK(holds_counter_pattern(frame));
  frame.words[17].q ^= 0x8000;
  CHECK_FALSE(holds_counter_pattern(frame));
}

}  // namespace mbrx::test
