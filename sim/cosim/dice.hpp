#pragma once

#include <cstdint>
#include <random>

namespace mbrx::sim {

/// Random choices that a seed repeats with any standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  template <class Value = std::uint64_t>
  Value bits(int count) {
    return static_cast<Value>(engine_() >> (64 - count));
  }
  template <class Value = std::int64_t>
  Value signed_bits(int count) {
    return static_cast<Value>(static_cast<std::int64_t>(engine_()) >> (64 - count));
  }
  template <class Value = std::uint64_t>
  Value below(std::uint64_t limit) {
    return static_cast<Value>(engine_() % limit);
  }
  bool one_in(std::uint64_t count) { return below(count) == 0; }

  /// A signed word that is at one end of its range half of the time.
  std::int32_t often_extreme(int count) {
    const std::int64_t limit = std::int64_t{1} << (count - 1);
    if (one_in(2)) return static_cast<std::int32_t>(one_in(2) ? -limit : limit - 1);
    return signed_bits<std::int32_t>(count);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace mbrx::sim
