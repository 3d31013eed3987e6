// The kinds of thing that the generated protocol description is made of.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace mbrx::spec {

/// A little-endian number of up to four bytes inside a packet.
struct ByteField {
  std::size_t offset;
  std::size_t bytes;

  [[nodiscard]] constexpr std::uint32_t get(std::span<const std::uint8_t> packet) const {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < bytes; ++i) value |= std::uint32_t{packet[offset + i]} << (8 * i);
    return value;
  }

  [[nodiscard]] constexpr std::int32_t get_signed(std::span<const std::uint8_t> packet) const {
    const std::size_t unused_bits = 32 - 8 * bytes;
    return static_cast<std::int32_t>(get(packet) << unused_bits) >> unused_bits;
  }

  template <class Value>
  constexpr void set(std::span<std::uint8_t> packet, Value value) const {
    for (std::size_t i = 0; i < bytes; ++i) {
      packet[offset + i] = static_cast<std::uint8_t>(static_cast<std::uint32_t>(value) >> (8 * i));
    }
  }
};

/// Some bits of a register or of the frame flags.
struct BitField {
  unsigned lsb;
  unsigned bits;

  [[nodiscard]] constexpr std::uint32_t get(std::uint32_t word) const {
    return (word >> lsb) & ((1U << bits) - 1);
  }
  [[nodiscard]] constexpr bool is_set(std::uint32_t word) const { return get(word) != 0; }

  template <class Value>
  [[nodiscard]] constexpr std::uint32_t with(Value value) const {
    return static_cast<std::uint32_t>(value) << lsb;
  }
};

/// A register, or `count` alike at consecutive addresses.
struct Register {
  std::string_view name;
  std::uint16_t address;
  std::size_t count;
  unsigned bits;
  bool writable;

  [[nodiscard]] constexpr std::uint16_t operator[](std::size_t index) const {
    return static_cast<std::uint16_t>(address + index);
  }
  [[nodiscard]] constexpr bool contains(std::size_t other) const {
    return other >= address && other < address + count;
  }
};

}  // namespace mbrx::spec
