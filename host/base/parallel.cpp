#include "mbrx/base/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <thread>
#include <vector>

namespace mbrx {

std::size_t parallel_jobs() { return std::clamp(std::thread::hardware_concurrency(), 1U, 8U); }

void in_parallel(std::size_t count, const std::function<void(std::size_t)>& job,
                 std::size_t at_once) {
  std::vector<std::exception_ptr> failures(count);
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t n = next++; n < count; n = next++) {
      try {
        job(n);
      } catch (...) {
        failures[n] = std::current_exception();
      }
    }
  };
  {
    std::vector<std::jthread> others;
    while (others.size() + 1 < std::min(count, at_once)) others.emplace_back(work);
    work();
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace mbrx
