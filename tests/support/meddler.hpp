#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "mbrx/driver/transport.hpp"

namespace mbrx::test {

/// A bad cable: a transport that lets a test alter the bytes each way.
class Meddler final : public Transport {
 public:
  using Bytes = std::vector<std::uint8_t>;

  explicit Meddler(std::unique_ptr<Transport> inner) : inner_(std::move(inner)) {}

  std::function<void(Bytes&)> to_board = [](Bytes&) {};
  std::function<void(Bytes&)> from_board = [](Bytes&) {};

  void write(std::span<const std::uint8_t> bytes) override {
    Bytes altered(bytes.begin(), bytes.end());
    to_board(altered);
    inner_->write(altered);
  }

  std::size_t read(std::span<std::uint8_t> bytes, Duration timeout) override {
    while (waiting_.empty()) {
      Bytes chunk(4096);
      chunk.resize(inner_->read(chunk, timeout));
      if (chunk.empty()) return 0;
      from_board(chunk);
      waiting_.assign(chunk.begin(), chunk.end());
    }
    std::size_t count = 0;
    for (; count < bytes.size() && !waiting_.empty(); waiting_.pop_front()) {
      bytes[count++] = waiting_.front();
    }
    return count;
  }

  [[nodiscard]] DeviceLabel label() const override { return inner_->label(); }

 private:
  std::unique_ptr<Transport> inner_;
  std::deque<std::uint8_t> waiting_;
};

}  // namespace mbrx::test
