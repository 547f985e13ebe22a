// Sleeping on a 32-bit word, and waking those who do.

#ifndef ACQREL_ARCH_INTERNAL_FUTEX_H_
#define ACQREL_ARCH_INTERNAL_FUTEX_H_

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstdint>
#include <ctime>

#include "acqrel/arch/internal/scope.h"

namespace acqrel::arch::internal {

// Sleeps while `word` holds `expected`, for at most `limit`. May return early.
inline void futex_wait(const void* word, std::uint32_t expected,
                       std::chrono::nanoseconds limit, Scope scope) noexcept {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(limit);
  std::timespec timeout{};
  timeout.tv_sec = static_cast<decltype(timeout.tv_sec)>(seconds.count());
  timeout.tv_nsec =
      static_cast<decltype(timeout.tv_nsec)>((limit - seconds).count());
  const bool forever = limit == std::chrono::nanoseconds::max();
  const int callers_errno = errno;
  syscall(SYS_futex, word,
          scope == Scope::process ? FUTEX_WAIT_PRIVATE : FUTEX_WAIT, expected,
          forever ? nullptr : &timeout);
  errno = callers_errno;
}

inline void futex_wake(const void* word, int sleepers, Scope scope) noexcept {
  syscall(SYS_futex, word,
          scope == Scope::process ? FUTEX_WAKE_PRIVATE : FUTEX_WAKE, sleepers);
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_FUTEX_H_
