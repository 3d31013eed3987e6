// Inputs for the receiver that no analogue front end would make.
#pragma once

#include <vector>

#include "mbrx/sim/board.hpp"

namespace mbrx::sim {

/// The code of a channel, from 0, at a sample since the start.
using CodeFunction = std::function<std::int16_t(std::size_t channel, std::uint64_t sample)>;

[[nodiscard]] Outside from_function(std::size_t channels, CodeFunction code);

/// The response of the whole decimator to one mixer product, in unrounded output words. Element k
/// is what sample 5998 - k of a frame adds to that frame's result.
[[nodiscard]] const std::vector<double>& impulse_response();

/// The full-scale input that makes the result of `frame` as large as it can be, in the direction
/// `quarter_turns` from +I, when mixed with `tuning`.
[[nodiscard]] std::int16_t worst_case_code(std::uint64_t sample, std::uint64_t frame,
                                           std::uint64_t tuning, std::size_t quarter_turns);

}  // namespace mbrx::sim
