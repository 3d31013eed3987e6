#include "mapped_text.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstring>

#include "mbrx/base/text.hpp"

namespace mbrx {
namespace {

constexpr std::size_t worth_mapping_bytes = 1 << 24;

/// Empty if it cannot be done; read_text() will then say why.
HeldText mapped(const std::filesystem::path& path, std::size_t bytes) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return {};
  void* start = mmap(nullptr, bytes, PROT_READ, MAP_PRIVATE | MAP_POPULATE, descriptor, 0);
  close(descriptor);
  if (reinterpret_cast<std::intptr_t>(start) == -1) return {};
  return {{start, [bytes](void* address) { munmap(address, bytes); }},
          {static_cast<const char*>(start), bytes}};
}

bool needs_no_decoding(std::string_view text) {
  constexpr std::size_t piece_bytes = 1 << 16;  // so that all three searches meet it in the cache
  for (std::size_t at = 0; at < text.size(); at += piece_bytes) {
    const std::string_view piece = text.substr(at, piece_bytes);
    const auto has = [&](char byte) { return piece.find(byte) != std::string_view::npos; };
    if (!is_ascii(piece) || has('\r') || has('\0')) return false;
  }
  return !text.empty() && !text.ends_with('\x1A');
}

}  // namespace

bool is_ascii(std::string_view bytes) {
  std::uint64_t all = 0;
  for (std::uint64_t word = 0; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
    std::memcpy(&word, bytes.data(), sizeof word);
    all |= word;
  }
  for (const char byte : bytes) all |= static_cast<unsigned char>(byte);
  return (all & 0x8080808080808080) == 0;
}

HeldText hold_text(const std::filesystem::path& path, std::uintmax_t max_bytes) {
  std::error_code not_a_file;
  const std::uintmax_t bytes = std::filesystem::file_size(path, not_a_file);
  if (!not_a_file && bytes >= worth_mapping_bytes && bytes <= max_bytes) {
    if (HeldText held = mapped(path, bytes); needs_no_decoding(held.text)) return held;
  }
  const auto copy = std::make_shared<const std::string>(read_text(path, max_bytes));
  return {copy, *copy};
}

}  // namespace mbrx
