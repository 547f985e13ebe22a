// A full fence in every thread of a scope, paid for by the caller alone.

#ifndef ACQREL_ARCH_INTERNAL_MEMBARRIER_H_
#define ACQREL_ARCH_INTERNAL_MEMBARRIER_H_

#include <linux/membarrier.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>

#include "acqrel/arch/internal/scope.h"

namespace acqrel::arch::internal {

inline bool membarrier(int command) noexcept {
  const int callers_errno = errno;
  const bool done = syscall(SYS_membarrier, command, 0, 0) == 0;
  errno = callers_errno;
  return done;
}

// Takes milliseconds the first time in a process that has threads.
inline bool register_for_fences(Scope scope) noexcept {
  if (scope != Scope::process)
    return membarrier(MEMBARRIER_CMD_REGISTER_GLOBAL_EXPEDITED);
  static const bool registered =
      membarrier(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED);
  return registered;
}

// False if the kernel, or a filter in front of it, refuses.
inline bool fence_all_threads(Scope scope) noexcept {
  return membarrier(scope == Scope::process ? MEMBARRIER_CMD_PRIVATE_EXPEDITED
                                            : MEMBARRIER_CMD_GLOBAL_EXPEDITED);
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_MEMBARRIER_H_
