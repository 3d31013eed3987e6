#include "mbrx/driver/read_ahead.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <set>
#include <thread>
#include <utility>

#include "board_clock.hpp"
#include "mbrx/base/error.hpp"
#include "mbrx/spec/formats.hpp"

namespace mbrx {
namespace {

using namespace std::chrono_literals;

constexpr Transport::Duration poll_time = 2ms;
// This leaves 0.8 s of the watchdog's second for a pause of the whole program.
constexpr std::int64_t keep_alive_frames = spec::watchdog_frames / 5;

/// The boards that stop_all_boards() reaches.
struct OpenBoards {
  std::mutex mutex;
  std::set<Bypass*> bypasses;
  std::atomic<bool> stopped = false;
};

/// Never destroyed: a signal may come while the program exits.
OpenBoards& open_boards() {
  static auto* const boards = new OpenBoards;
  return *boards;
}

bool begins_with(std::span<const std::uint8_t> bytes, spec::Opcode opcode) {
  return bytes.size() >= CommandBytes().size() &&
         static_cast<spec::Opcode>(spec::command::opcode.get(bytes)) == opcode;
}

class ReadAhead final : public Transport, Bypass {
 public:
  ReadAhead(std::unique_ptr<Transport> inner, std::size_t capacity)
      : inner_(std::move(inner)),
        label_(inner_->label()),
        duplex_(inner_->duplex()),
        commands_at_once_(inner_->commands_at_once()),
        capacity_(capacity),
        thread_([this](const std::stop_token& stop) { run(stop); }) {
    const std::scoped_lock lock(open_boards().mutex);
    open_boards().bypasses.insert(this);
  }

  ~ReadAhead() override {
    const std::scoped_lock lock(open_boards().mutex);
    open_boards().bypasses.erase(this);
  }

  void write(std::span<const std::uint8_t> bytes) override {
    // The thread sends its own, by the board's time and not by the reader's progress.
    if (bytes.size() == CommandBytes().size() && begins_with(bytes, spec::Opcode::keep_alive))
      return;
    send(bytes);
  }

  std::size_t read(std::span<std::uint8_t> bytes, Duration timeout) override {
    std::unique_lock lock(mutex_);
    silence_ = {};
    changed_.wait(lock, [&] { return !incoming_.empty() || failure_ || silence_ >= timeout; });
    if (incoming_.empty() && failure_) std::rethrow_exception(failure_);

    const std::size_t count = std::min(bytes.size(), incoming_.size());
    const auto end = incoming_.begin() + static_cast<std::ptrdiff_t>(count);
    std::copy(incoming_.begin(), end, bytes.begin());
    incoming_.erase(incoming_.begin(), end);
    changed_.notify_all();
    return count;
  }

  [[nodiscard]] std::size_t backlog() const override {
    const std::scoped_lock lock(mutex_);
    return incoming_.size() + (duplex_ ? inner_->backlog() : 0);
  }

  [[nodiscard]] DeviceLabel label() const override { return label_; }
  [[nodiscard]] bool duplex() const override { return true; }
  [[nodiscard]] std::size_t commands_at_once() const override { return commands_at_once_; }
  [[nodiscard]] Bypass* bypass() override { return this; }

 private:
  /// A failure is kept for read(), which first delivers what came before it.
  void send(std::span<const std::uint8_t> bytes) override {
    const std::scoped_lock one_at_a_time(writing_);
    if (open_boards().stopped && begins_with(bytes, spec::Opcode::start))
      throw DeviceError("interrupted");
    std::unique_lock lock(mutex_);
    holding_reader_ = !duplex_;
    changed_.wait(lock, [&] { return duplex_ || !reading_; });
    lock.unlock();
    try {
      inner_->write(bytes);
    } catch (...) {
      fail();
    }
    lock.lock();
    holding_reader_ = false;
    changed_.notify_all();
  }

  void stop() override {
    {
      const std::scoped_lock lock(mutex_);
      stopping_ = true;
    }
    send(encode({spec::Opcode::stop, bypass_address}));
  }

  void limit_next_run(std::int64_t frames) override {
    const std::scoped_lock lock(mutex_);
    next_frame_limit_ = frames;
  }

  [[nodiscard]] double board_time_s() const override {
    const std::scoped_lock lock(mutex_);
    return clock_.time_s();
  }

  void fail() {
    const std::scoped_lock lock(mutex_);
    if (!failure_) failure_ = std::current_exception();
    changed_.notify_all();
  }

  void run(const std::stop_token& ending) {
    try {
      while (fetch(ending)) mind_board();
    } catch (...) {
      fail();
    }
    // The reader may be blocked, and learn of the failure much later.
    if (!ending.stop_requested()) stop();
  }

  /// Reads once there is room. False when the thread is to end.
  bool fetch(const std::stop_token& ending) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, ending,
                  [&] { return failure_ || (incoming_.size() < capacity_ && !holding_reader_); });
    if (failure_ || ending.stop_requested()) return false;
    reading_ = true;
    lock.unlock();
    std::size_t count = 0;
    std::exception_ptr failure;
    try {
      count = inner_->read(chunk_, poll_time);
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    reading_ = false;
    changed_.notify_all();
    if (failure) std::rethrow_exception(failure);

    const auto bytes = std::span(chunk_).first(count);
    incoming_.insert(incoming_.end(), bytes.begin(), bytes.end());
    if (count == 0) silence_ += poll_time;
    if (clock_.follow(bytes)) {
      frame_limit_ = next_frame_limit_;
      stopping_ = false;
      frames_at_last_command_ = 0;
    }
    return true;
  }

  /// Feeds the watchdog, or ends the run. A `stop` that was lost on the way is so repeated.
  void mind_board() {
    std::unique_lock lock(mutex_);
    const bool at_limit = !stopping_ && clock_.frames() >= frame_limit_;
    if (!at_limit && clock_.frames() - frames_at_last_command_ < keep_alive_frames) return;
    frames_at_last_command_ = clock_.frames();
    const bool ends = at_limit || stopping_;
    lock.unlock();
    ends ? stop() : send(encode({spec::Opcode::keep_alive}));
  }

  std::unique_ptr<Transport> inner_;
  DeviceLabel label_;
  bool duplex_;
  std::size_t commands_at_once_;
  std::size_t capacity_;
  std::vector<std::uint8_t> chunk_ = std::vector<std::uint8_t>(16384);
  std::mutex writing_;

  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<std::uint8_t> incoming_;
  Duration silence_{};
  std::exception_ptr failure_;
  bool reading_ = false;
  bool holding_reader_ = false;  // for a write to a transport that does one thing at a time
  BoardClock clock_;
  std::int64_t frames_at_last_command_ = 0;
  std::int64_t frame_limit_ = INT64_MAX;
  std::int64_t next_frame_limit_ = INT64_MAX;
  bool stopping_ = false;

  std::jthread thread_;  // last, so that it ends before the rest is destroyed
};

}  // namespace

std::unique_ptr<Transport> read_ahead(std::unique_ptr<Transport> transport,
                                      std::size_t capacity_bytes) {
  return std::make_unique<ReadAhead>(std::move(transport), capacity_bytes);
}

void stop_all_boards() {
  open_boards().stopped = true;
  const std::scoped_lock lock(open_boards().mutex);
  for (Bypass* board : open_boards().bypasses) board->stop();
}

}  // namespace mbrx
