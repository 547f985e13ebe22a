// A clock that is right to a few milliseconds, and costs a few nanoseconds.

#ifndef ACQREL_ARCH_INTERNAL_COARSE_CLOCK_H_
#define ACQREL_ARCH_INTERNAL_COARSE_CLOCK_H_

#include <chrono>
#include <ctime>

namespace acqrel::arch::internal {

inline std::chrono::nanoseconds coarse_now() noexcept {
  ::timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return std::chrono::seconds(now.tv_sec) +
         std::chrono::nanoseconds(now.tv_nsec);
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_COARSE_CLOCK_H_
