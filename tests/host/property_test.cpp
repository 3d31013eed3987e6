// What must hold for any values. Catch2's --rng-seed chooses others.
#include <random>

#include "mbrx/base/table.hpp"
#include "mbrx/cmodel/framer.hpp"
#include "mbrx/recording/csv_writer.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"

namespace mbrx::test {
namespace {

class Chance {
 public:
  /// A value of this many bits, with the extremes far more often than their share.
  std::uint32_t bits(int count) {
    const std::uint32_t top = 1U << (count - 1);
    const std::array<std::uint32_t, 4> extremes{0, top - 1, top, 2 * top - 1};
    return below(4) == 0 ? extremes[below(4)]
                         : static_cast<std::uint32_t>(random_()) & (2 * top - 1);
  }
  std::int32_t word() { return static_cast<std::int32_t>(bits(24) << 8) >> 8; }
  std::size_t below(std::size_t limit) { return random_() % limit; }

  std::vector<std::uint8_t> garbage() {
    std::vector<std::uint8_t> bytes(below(3) == 0 ? below(40) : 0);
    for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(bits(8));
    return bytes;
  }

 private:
  std::mt19937 random_{Catch::rngSeed()};
};

}  // namespace

TEST_CASE("Any command reaches the board whole, and its reply the host, among any garbage") {
  Chance chance;
  cmodel::Parser parser;
  Decoder decoder;
  for (int trial = 0; trial < 5000; ++trial) {
    const Command sent{static_cast<spec::Opcode>(chance.bits(8)),
                       static_cast<std::uint16_t>(chance.bits(16)), chance.bits(32),
                       static_cast<std::uint8_t>(chance.bits(8))};
    for (const std::uint8_t byte : chance.garbage()) parser.step(byte);
    std::optional<cmodel::Command> heard;
    for (const std::uint8_t byte : encode(sent)) heard = parser.step(byte);
    REQUIRE((heard && heard->intact));

    decoder.feed(chance.garbage());
    decoder.feed(cmodel::Framer::reply(*heard, {spec::Status::read_only, heard->value}));
    const auto [command, status] = std::get<Reply>(decoder.next_without_waiting().value());
    REQUIRE((command.opcode == sent.opcode && command.address == sent.address &&
             command.value == sent.value && command.tag == sent.tag &&
             status == spec::Status::read_only));
  }
}

TEST_CASE("Any frames come through any cuts and garbage, and every other byte is counted") {
  Chance chance;
  std::vector<FramePacket> sent;
  std::vector<std::uint8_t> stream;
  std::uint64_t garbage_bytes = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    FramePacket& frame = sent.emplace_back(
        FramePacket{chance.bits(32), chance.bits(8), spec::flag::settling.with(chance.bits(1)),
                    chance.bits(24), 0, chance.bits(12), 1 + chance.below(spec::max_channels)});
    std::vector<cmodel::Envelope> envelopes;
    for (std::size_t c = 0; c < frame.channels; ++c) {
      envelopes.push_back({chance.word(), chance.word(), chance.bits(1) != 0});
      frame.words[c] = {envelopes[c].i, envelopes[c].q};
      if (envelopes[c].saturated) frame.saturated |= 1U << c;
    }
    const auto garbage = chance.garbage();
    const auto packet =
        cmodel::Framer::frame({frame.sequence, static_cast<std::uint8_t>(frame.epoch), frame.flags,
                               frame.clipped, frame.marker_offset},
                              envelopes);
    garbage_bytes += garbage.size();
    stream.insert(stream.end(), garbage.begin(), garbage.end());
    stream.insert(stream.end(), packet.begin(), packet.end());
  }

  Decoder decoder;
  std::vector<FramePacket> received;
  for (std::span<const std::uint8_t> rest(stream); !rest.empty();) {
    const std::size_t count = std::min(rest.size(), chance.below(300));
    decoder.feed(rest.first(count));
    rest = rest.subspan(count);
    while (const auto packet = decoder.next()) received.push_back(std::get<FramePacket>(*packet));
  }
  CHECK((received == sent));
  CHECK(decoder.skipped_bytes() == garbage_bytes);
}

TEST_CASE("Any number written to a CSV file reads back exactly") {
  Chance chance;
  const Folder folder;
  std::vector<double> written;
  OutputFile file(folder / "t.csv");
  CsvWriter csv(file, {}, {1, CsvWriter::Unit::codes});
  for (int n = 0; n < 2000; ++n) {
    written.push_back(std::ldexp(chance.word() + chance.bits(32) / 3e9,
                                 static_cast<int>(chance.below(200)) - 100));
    csv.write({.codes = {written.back()}, .settings = std::make_shared<Settings>()});
  }
  file.publish();
  CHECK((read_column(folder / "t.csv", "ch1_i") == written));
}

}  // namespace mbrx::test
