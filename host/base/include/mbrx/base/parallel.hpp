#pragma once

#include <cstddef>
#include <functional>

namespace mbrx {

/// How many jobs in_parallel() runs at once, unless told.
[[nodiscard]] std::size_t parallel_jobs();

/// Calls `job` with each number below `count`. If any throw, so does this, as the lowest of them
/// did.
void in_parallel(std::size_t count, const std::function<void(std::size_t)>& job,
                 std::size_t at_once = parallel_jobs());

}  // namespace mbrx
