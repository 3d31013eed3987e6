#include "mbrx/driver/read_ahead.hpp"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include "mbrx/driver/codec.hpp"

namespace mbrx {
namespace {

using namespace std::chrono_literals;

constexpr Transport::Duration poll_time = 2ms;
// Bytes measure the board's time as a clock cannot: these last 0.14 s with one narrow channel.
constexpr std::size_t keep_alive_bytes = 40'000;

/// Only the thread touches the inner transport, which so need not be thread-safe.
class ReadAhead final : public Transport {
 public:
  ReadAhead(std::unique_ptr<Transport> inner, std::size_t capacity)
      : inner_(std::move(inner)),
        label_(inner_->label()),
        capacity_(capacity),
        thread_([this](const std::stop_token& stop) { run(stop); }) {}

  void write(std::span<const std::uint8_t> bytes) override {
    const std::scoped_lock lock(mutex_);
    // After a failure this is dropped, so that read() can deliver what came before it.
    if (!failure_) outgoing_.emplace_back(bytes.begin(), bytes.end());
    changed_.notify_all();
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
    return incoming_.size();
  }

  [[nodiscard]] DeviceLabel label() const override { return label_; }

 private:
  void run(const std::stop_token& stop) try {
    while (send_outgoing(stop)) fetch();
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    failure_ = std::current_exception();
    changed_.notify_all();
  }

  /// Sends what waits, until there is room to read into. False once asked to stop.
  bool send_outgoing(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (true) {
      changed_.wait(lock, stop, [&] { return !outgoing_.empty() || incoming_.size() < capacity_; });
      if (outgoing_.empty()) return !stop.stop_requested();
      const auto writes = std::exchange(outgoing_, {});
      lock.unlock();
      for (const auto& bytes : writes) inner_->write(bytes);
      lock.lock();
    }
  }

  void fetch() {
    const std::size_t count = inner_->read(chunk_, poll_time);
    {
      const std::scoped_lock lock(mutex_);
      incoming_.insert(incoming_.end(), chunk_.data(), chunk_.data() + count);
      // Silence from before a command was sent says nothing about its reply.
      if (count == 0 && outgoing_.empty()) silence_ += poll_time;
      changed_.notify_all();
    }
    bytes_since_keep_alive_ += count;
    if (bytes_since_keep_alive_ >= keep_alive_bytes) {
      bytes_since_keep_alive_ = 0;
      inner_->write(encode({spec::Opcode::keep_alive}));
    }
  }

  std::unique_ptr<Transport> inner_;
  DeviceLabel label_;
  std::size_t capacity_;
  std::vector<std::uint8_t> chunk_ = std::vector<std::uint8_t>(16384);
  std::size_t bytes_since_keep_alive_ = 0;

  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<std::uint8_t> incoming_;
  std::vector<std::vector<std::uint8_t>> outgoing_;
  Duration silence_{};
  std::exception_ptr failure_;

  std::jthread thread_;  // last, so that it ends before the rest is destroyed
};

}  // namespace

std::unique_ptr<Transport> read_ahead(std::unique_ptr<Transport> transport,
                                      std::size_t capacity_bytes) {
  return std::make_unique<ReadAhead>(std::move(transport), capacity_bytes);
}

}  // namespace mbrx
