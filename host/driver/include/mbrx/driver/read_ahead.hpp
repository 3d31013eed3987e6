#pragma once

#include <memory>

#include "mbrx/driver/transport.hpp"

namespace mbrx {

/// 50 s of 18 channels.
inline constexpr std::size_t read_ahead_bytes = 64 << 20;

/// Gives a transport a thread that does nothing but read it into memory, so that a reader who
/// waits on a disk loses nothing, and a Bypass.
///
/// The thread also feeds the board's watchdog, but not while the memory is full: the generators of
/// a program that has hung turn off. After a failure it tries to stop the board, and read() first
/// returns all earlier bytes.
[[nodiscard]] std::unique_ptr<Transport> read_ahead(std::unique_ptr<Transport> transport,
                                                    std::size_t capacity_bytes = read_ahead_bytes);

/// For the end of a program, from any thread but not from a signal handler: stops every board
/// behind read_ahead(), and lets none start again.
void stop_all_boards();

}  // namespace mbrx
