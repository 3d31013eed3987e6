#include "mbrx/driver/codec.hpp"

#include "mbrx/cmodel/framer.hpp"
#include "support/catch.hpp"

namespace mbrx::test {
namespace {

using Bytes = std::vector<std::uint8_t>;

Bytes framed(std::uint32_t sequence) {
  // The words imitate the sync word.
  const std::vector<cmodel::Envelope> envelopes(3, {spec::packet_sync, -7});
  return cmodel::Framer::frame({.sequence = sequence}, envelopes);
}

std::vector<std::uint32_t> sequences(Decoder& decoder) {
  std::vector<std::uint32_t> found;
  while (const auto packet = decoder.next())
    found.push_back(std::get<FramePacket>(*packet).sequence);
  return found;
}

}  // namespace

// The bytes of these two were worked out apart from our code, and pin version 1 of the protocol.
TEST_CASE("A command has the documented bytes") {
  CHECK(encode({spec::Opcode::write, 0x0030, 0x12345678, 9}) ==
        CommandBytes{0xD9, 0x3C, 0x02, 0x09, 0x30, 0x00, 0x78, 0x56, 0x34, 0x12, 0xFE, 0xE2, 0x65,
                     0xD5});
}

TEST_CASE("A frame with the documented bytes decodes") {
  Decoder decoder;
  decoder.feed(Bytes{0xB7, 0x5A, 0x01, 0x01, 0x1E, 0x01, 0x20, 0x07, 0x04, 0x03,
                     0x02, 0x01, 0x01, 0x00, 0x00, 0x00, 0x00, 0x00, 0x6F, 0x17,
                     0xFE, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0x45, 0x91, 0x1A, 0x6E});
  const FramePacket expected{.sequence = 0x01020304,
                             .epoch = 7,
                             .flags = 0x20,
                             .clipped = 1,
                             .marker_offset = 5999,
                             .channels = 1,
                             .words = {{{-2, 0x7FFFFF}}}};
  CHECK((std::get<FramePacket>(decoder.next().value()) == expected));
}

TEST_CASE("A packet of another protocol version is named as such") {
  Decoder decoder;
  decoder.feed(Bytes{0xB7, 0x5A, 0x02, 0x01, 0x09, 0x54, 0x91, 0x36, 0xA3});
  CHECK_THROWS_WITH(decoder.next(), Says("protocol version 2"));
}

TEST_CASE("Any one flipped bit costs that frame alone") {
  const std::size_t size = framed(0).size();
  for (std::size_t bit = 0; bit < 8 * size; ++bit) {
    Decoder decoder;
    for (std::uint32_t sequence = 0; sequence < 8; ++sequence) {
      Bytes bytes = framed(sequence);
      if (sequence == 1) bytes[bit / 8] ^= 1U << bit % 8;
      decoder.feed(bytes);
    }
    CHECK(sequences(decoder) == std::vector<std::uint32_t>{0, 2, 3, 4, 5, 6, 7});
    CHECK(decoder.skipped_bytes() == size);
  }
}

TEST_CASE("Frames decode however the stream is cut") {
  Decoder decoder;
  for (std::uint32_t sequence = 0; sequence < 3; ++sequence) {
    std::vector<std::uint32_t> found;
    for (const std::uint8_t byte : framed(sequence)) {
      CHECK(found.empty());
      CHECK_FALSE(decoder.next_without_waiting().has_value());
      decoder.feed({&byte, 1});
      found = sequences(decoder);
    }
    CHECK(found == std::vector{sequence});
  }
}

TEST_CASE("A damaged length does not hold up the last packet before a pause") {
  Decoder decoder;
  decoder.feed(Bytes{0xB7, 0x5A, 1, 1, 255});
  decoder.feed(framed(4));
  CHECK_FALSE(decoder.next().has_value());
  CHECK(std::get<FramePacket>(decoder.next_without_waiting().value()).sequence == 4);
}

}  // namespace mbrx::test
