// A full fence in every thread of a scope, paid for by the caller alone.

#ifndef ACQREL_ARCH_INTERNAL_MEMBARRIER_H_
#define ACQREL_ARCH_INTERNAL_MEMBARRIER_H_

#include <linux/membarrier.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "acqrel/arch/internal/scope.h"

namespace acqrel::arch::internal {

// For a sandbox that kills a process which makes that call.
#if defined(ACQREL_NO_MEMBARRIER)
inline constexpr bool kUsesMembarrier = false;
#else
inline constexpr bool kUsesMembarrier = true;
#endif

// Returns 0, or the cause of a refusal.
inline int membarrier(int command) noexcept {
  if (!kUsesMembarrier) return ENOSYS;
  const int callers_errno = errno;
  if (syscall(SYS_membarrier, command, 0, 0) == 0) return 0;
  return std::exchange(errno, callers_errno);
}

// Takes milliseconds the first time in a process that has threads.
inline bool register_for_fences(Scope scope) noexcept {
  return membarrier(scope == Scope::process
                        ? MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED
                        : MEMBARRIER_CMD_REGISTER_GLOBAL_EXPEDITED) == 0;
}

// False if the kernel, or a filter in front of it, refuses.
inline bool fence_all_threads(Scope scope) noexcept {
  if (scope != Scope::process)
    return membarrier(MEMBARRIER_CMD_GLOBAL_EXPEDITED) == 0;
  const int refusal = membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED);
  if (refusal != EPERM) return refusal == 0;
  // It is not registered: main() is yet to begin, or this is a forked child
  // under gVisor, which does not pass a registration on.
  return register_for_fences(scope) &&
         membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED) == 0;
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_MEMBARRIER_H_
