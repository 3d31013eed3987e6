#pragma once

#include <memory>

#include "mbrx/driver/transport.hpp"

namespace mbrx {

/// Gives a transport a thread that does nothing but read it into memory, so that a reader who
/// waits on a disk loses nothing. The default holds 50 s of 18 channels.
///
/// The thread also feeds the board's watchdog, but not while the memory is full: the generators of
/// a program that has hung turn off. After a failure, read() first returns all earlier bytes.
[[nodiscard]] std::unique_ptr<Transport> read_ahead(std::unique_ptr<Transport> transport,
                                                    std::size_t capacity_bytes = 64 << 20);

}  // namespace mbrx
