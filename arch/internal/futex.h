// Sleeping on a 32-bit word, and waking those who do.

#ifndef ACQREL_ARCH_INTERNAL_FUTEX_H_
#define ACQREL_ARCH_INTERNAL_FUTEX_H_

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstdint>
#include <limits>

#include "acqrel/arch/internal/scope.h"

namespace acqrel::arch::internal {

// The kernel's timespec for that call. The C library's is wider on a 32-bit
// target with 64-bit time.
#if defined(SYS_futex)
inline constexpr auto kFutexCall = SYS_futex;
using FutexTime = __kernel_long_t;
#else
inline constexpr auto kFutexCall = SYS_futex_time64;
using FutexTime = std::int64_t;
#endif

// Sleeps while `word` holds `expected`, for at most `limit`. May return early.
inline void futex_wait(const void* word, std::uint32_t expected,
                       std::chrono::nanoseconds limit, Scope scope) noexcept {
  constexpr std::int64_t kSecond = 1'000'000'000;
  const FutexTime timeout[]{
      static_cast<std::int32_t>(std::min<std::int64_t>(
          limit.count() / kSecond, std::numeric_limits<std::int32_t>::max())),
      static_cast<std::int32_t>(limit.count() % kSecond)};
  const int callers_errno = errno;
  syscall(kFutexCall, word,
          scope == Scope::process ? FUTEX_WAIT_PRIVATE : FUTEX_WAIT, expected,
          limit == std::chrono::nanoseconds::max() ? nullptr : timeout);
  errno = callers_errno;
}

// Returns whether anyone was asleep.
inline bool futex_wake(const void* word, int sleepers, Scope scope) noexcept {
  return syscall(kFutexCall, word,
                 scope == Scope::process ? FUTEX_WAKE_PRIVATE : FUTEX_WAKE,
                 sleepers) > 0;
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_FUTEX_H_
