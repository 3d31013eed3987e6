// Faults that users of FTDI links have met on the host's side; docs/verification.md has the
// reports. The system's libftdi runs here over the emulated chip.
#include <ftdi.h>
#include <libusb.h>

#include "mbrx/driver/doctor.hpp"
#include "mbrx/driver/ftdi.hpp"
#include "mbrx/driver/read_ahead.hpp"
#include "support/catch.hpp"
#include "support/signals.hpp"
#include "usb/usb.hpp"

namespace mbrx::test {
namespace {

std::vector<FramePacket> first_frames(std::unique_ptr<Transport> transport, std::size_t count) {
  Receiver receiver(std::move(transport));
  receiver.start();
  std::vector<FramePacket> frames;
  while (frames.size() < count) frames.push_back(receiver.read());
  return frames;
}

struct Soak {
  std::int64_t wrong = 0;
  std::int64_t reported_lost = 0;
  std::int64_t truly_lost = 0;
  std::uint32_t board_dropped = 0;
};

/// Streams the counter pattern. Without the reader thread, the board is never ahead of the test.
Soak soak(std::int64_t frames) {
  Receiver receiver(open_ftdi());
  receiver.configure({.counter_pattern = true});
  receiver.start();
  Soak result;
  std::int64_t received = 0;
  for (Frame frame; frame.index < frames;) {
    frame = receiver.read();
    if (!holds_counter_pattern(frame)) ++result.wrong;
    result.reported_lost += frame.lost_before;
    result.truly_lost = frame.sequence + 1 - ++received;
  }
  result.board_dropped = receiver.read_register(spec::reg::dropped_frames.address);
  return result;
}

/// libftdi without our driver.
struct Raw {
  Raw() {
    REQUIRE(ftdi_usb_open(ftdi, 0x0403, 0x6014) == 0);
    REQUIRE(ftdi_set_bitmode(ftdi, 0xFF, BITMODE_SYNCFF) == 0);
  }
  Raw(const Raw&) = delete;
  Raw& operator=(const Raw&) = delete;
  ~Raw() { ftdi_free(ftdi); }

  void send(const Command& command) const {
    const CommandBytes bytes = encode(command);
    REQUIRE(ftdi_write_data(ftdi, bytes.data(), bytes.size()) == std::ssize(bytes));
  }

  ftdi_context* ftdi = ftdi_new();
};

}  // namespace

TEST_CASE("Short packets and empty reads change no word, and the latency timer is never 1") {
  const auto expected = first_frames(sim::open_board("model", {}), 300);
  const Usb usb(GENERATE("short_packets=0", "short_packets=2", "short_packets=9"));
  CHECK((first_frames(read_ahead(open_ftdi()), 300) == expected));
  CHECK_THAT(usb.log(), Says("latency 2\n") && !Says("latency 1\n") && Says("flow control 0x01"));
}

TEST_CASE("A chip left streaming, or holding stale bytes, opens and starts afresh") {
  const Usb usb(GENERATE("state=streaming", "stale_bytes=1", "stale_bytes=1024"));
  const auto frames = first_frames(read_ahead(open_ftdi()), 20);
  for (std::uint32_t k = 0; k < frames.size(); ++k) CHECK(frames[k].sequence == k);
  CHECK_THAT(usb.log(), Says("left in bit mode 0x00 with generators off"));
}

TEST_CASE("A read that fails part-way keeps what it had, and no frame is corrupt") {
  const Usb usb("fail_at=50000,fail_count=3");
  const Soak result = soak(1000);
  CHECK(result.wrong == 0);
  CHECK(result.truly_lost == 0);
  CHECK(result.reported_lost == 0);
  CHECK(result.board_dropped == 0);
}

TEST_CASE("Reads that keep failing end in an error") {
  const Usb usb("fail_at=50000,fail_count=1000");
  CHECK_THROWS_WITH(soak(1000), Says("keeps failing"));
}

TEST_CASE("A silent device hits a deadline") {
  const Usb usb("fpga=blank");
  CHECK_THROWS_WITH(Receiver(read_ahead(open_ftdi())), Says("it has sent nothing"));
  CHECK_THAT(usb.log(), Says("left in bit mode 0x00"));
}

TEST_CASE("Status bytes are removed at either packet size, and their likeness in the data is not") {
  const Usb usb(GENERATE("speed=high", "speed=full"));
  const Raw raw;
  for (int count = 0; count < 200; ++count) raw.send({spec::Opcode::write, 0x10, 0x60326032, 0x32});

  std::vector<std::uint8_t> bytes(8192);
  bytes.resize(std::max(0, ftdi_read_data(raw.ftdi, bytes.data(), 8192)));
  Decoder decoder;
  decoder.feed(bytes);
  int replies = 0;
  while (decoder.next()) ++replies;
  CHECK(replies == 200);
  CHECK(decoder.skipped_bytes() == 0);
}

TEST_CASE("A read size that is no multiple of 512 overflows, and the driver's does not") {
  const Usb usb("channels=18");
  CHECK(soak(300).truly_lost == 0);
  const std::string log = usb.log();
  CHECK_THAT(log, Says("read size 4096\n"));
  CHECK(log.find("read size") == log.rfind("read size"));

  const Raw raw;
  raw.send({spec::Opcode::start});
  ftdi_read_data_set_chunksize(raw.ftdi, 1000);
  std::array<std::uint8_t, 4096> bytes{};
  CHECK(ftdi_read_data(raw.ftdi, bytes.data(), bytes.size()) == -8);
}

TEST_CASE("A reader stall of 50 or 95 ms loses nothing") {
  const Usb usb(fmt::format("stall_at=20000,stall_ms={}", GENERATE(50, 95)));
  const Soak result = soak(1500);
  CHECK_THAT(usb.log(), Says("stall"));
  CHECK((result.wrong == 0 && result.truly_lost == 0 && result.reported_lost == 0));
}

TEST_CASE("After a longer stall the reported loss is the true loss") {
  const Usb usb("stall_at=20000,stall_ms=300");
  const Soak result = soak(3500);
  CHECK(result.wrong == 0);
  CHECK(result.reported_lost == result.board_dropped);
  // All of the 3000 frames that the FPGA's 128 KiB could not hold.
  CHECK_THAT(static_cast<double>(result.reported_lost), WithinAbs(3000 - 131072.0 / 132, 2));
}

TEST_CASE("Through many stalls of up to 500 ms, every lost frame is counted", "[slow]") {
  const Usb usb("channels=6,stall_every=250000,stall_ms=500");
  const Soak result = soak(45'000);
  CHECK(result.wrong == 0);
  CHECK(result.reported_lost > 0);
  CHECK(result.reported_lost == result.truly_lost);
}

TEST_CASE("Each reason that a chip cannot be opened comes with its remedy") {
  const auto [faults, cause, remedy] = GENERATE(table<std::string, std::string, std::string>({
      {"chips=0", "no FT232H found", "--device model"},
      {"chips=2", "several", "ftdi:SERIAL"},
      {"access=denied", "permission", "60-mbrx.rules"},
      {"access=busy", "claim", "other program"},
      {"speed=full", "full speed", "high-speed port"},
      {"eeprom=blank", "EEPROM is blank", "ftdi_eeprom"},
      {"eeprom=uart", "not set to 245 FIFO", "ftdi_eeprom"},
  }));
  const Usb usb(faults);
  CHECK_THROWS_WITH(open_ftdi(), Says(cause) && Says(remedy));
}

TEST_CASE("A chip is chosen by its serial number, and needs none when alone") {
  {
    const Usb usb("chips=3");
    CHECK(list_ftdi().size() == 3);
    CHECK(open_ftdi("SIM2")->label().name == "ftdi:SIM2");
    CHECK_THROWS_WITH(open_ftdi("SIM9"), Says("'SIM9'"));
  }
  const Usb usb("serial=");
  CHECK(open_ftdi()->label().name == "ftdi");
  CHECK(open_ftdi()->label().simulated);
}

TEST_CASE("Like libusb, the emulator refuses a timeout of a million microseconds") {
  const Usb usb("channels=1");
  const Raw raw;
  timeval timeout{0, 999'999};
  CHECK(libusb_handle_events_timeout(raw.ftdi->usb_ctx, &timeout) == 0);
  ++timeout.tv_usec;
  CHECK(libusb_handle_events_timeout(raw.ftdi->usb_ctx, &timeout) == LIBUSB_ERROR_INVALID_PARAM);

  // That is what breaks this call in libftdi 1.5, and why the driver does without it.
  if (std::string_view(ftdi_get_library_version().version_str) == "1.5") {
    const auto callback = [](std::uint8_t*, int, FTDIProgressInfo*, void*) { return 1; };
    CHECK(ftdi_readstream(raw.ftdi, callback, nullptr, 8, 4) == LIBUSB_ERROR_INVALID_PARAM);
  }
}

TEST_CASE("libftdi's asynchronous reads work over the emulator") {
  const Usb usb("channels=1");
  const Raw raw;
  raw.send({spec::Opcode::read});
  std::array<std::uint8_t, 18> reply{};
  CHECK(ftdi_transfer_data_done(ftdi_read_data_submit(raw.ftdi, reply.data(), reply.size())) == 18);
  CHECK(spec::reply::value.get(reply) == spec::identity);
}

}  // namespace mbrx::test
