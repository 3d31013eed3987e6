#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace mbrx::physiology {

/// The even sampling behind a column of times, which may be rounded and may skip.
struct TimeGrid {
  /// Throws InputError, naming `file`, unless there are two times or more and they rise evenly.
  /// The more `signals` share them, the less of a gap there is room for.
  TimeGrid(std::span<const double> times_s, const std::string& file, std::size_t signals = 1);

  double rate_hz;
  std::vector<std::size_t> places;  ///< of each time, from 0
};

}  // namespace mbrx::physiology
