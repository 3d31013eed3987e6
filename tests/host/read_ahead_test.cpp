#include "mbrx/driver/read_ahead.hpp"

#include <atomic>
#include <thread>

#include "mbrx/base/error.hpp"
#include "support/catch.hpp"
#include "support/meddler.hpp"
#include "support/signals.hpp"

namespace mbrx::test {
namespace {

constexpr std::size_t frame_bytes = 30;  // with one channel

/// A one-channel board behind the reader thread, whose bytes are counted as they leave.
struct Threaded {
  explicit Threaded(std::size_t capacity, std::size_t unplug_after = SIZE_MAX) {
    auto cable = std::make_unique<Meddler>(sim::open_board("model", {.channels = 1}));
    cable->from_board = [this, unplug_after](Meddler::Bytes& bytes) {
      if (sent >= unplug_after) throw DeviceError("unplugged");
      if (bytes.size() == frame_bytes) sent += bytes.size();
    };
    receiver.emplace(read_ahead(std::move(cable), capacity));
    receiver->start();
  }

  void wait_for(std::size_t bytes) const {
    while (sent < bytes) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }

  std::atomic<std::size_t> sent = 0;
  std::optional<Receiver> receiver;
};

}  // namespace

TEST_CASE("The reader thread keeps the stream and the generators going while nobody reads",
          "[threads]") {
  Threaded link(1 << 20);
  link.wait_for(12'000 * frame_bytes);  // longer than the watchdog waits
  int wrong = 0;
  for (std::int64_t index = 0; index < 12'000; ++index) {
    const Frame frame = link.receiver->read();
    if (frame.index != index || frame.has(spec::flag::watchdog)) ++wrong;
  }
  CHECK(wrong == 0);
}

TEST_CASE("The reader thread stops at its capacity, and still passes commands", "[threads]") {
  Threaded link(3000);
  link.wait_for(3000);
  std::this_thread::sleep_for(std::chrono::milliseconds(100));
  CHECK(link.sent <= 2 * (3000 + frame_bytes));  // the driver may have taken one bufferful
  CHECK(link.receiver->read_register(spec::reg::channels.address) == 1);
}

TEST_CASE("A failure is delivered after all that came before it", "[threads]") {
  Threaded link(1 << 20, 2500 * frame_bytes);
  link.wait_for(2500 * frame_bytes);
  for (std::int64_t index = 0; index < 2500; ++index) REQUIRE(link.receiver->read().index == index);
  CHECK_THROWS_WITH(link.receiver->read(), Says("unplugged"));
}

}  // namespace mbrx::test
