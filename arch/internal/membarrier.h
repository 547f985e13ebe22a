// A full fence in every thread of this process, paid for by the caller alone.

#ifndef ACQREL_ARCH_INTERNAL_MEMBARRIER_H_
#define ACQREL_ARCH_INTERNAL_MEMBARRIER_H_

#include <linux/membarrier.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>

namespace acqrel::arch::internal {

inline bool membarrier(int command) noexcept {
  const int callers_errno = errno;
  const bool done = syscall(SYS_membarrier, command, 0, 0) == 0;
  errno = callers_errno;
  return done;
}

// Takes milliseconds the first time in a process that has threads.
inline void register_process_fence() noexcept {
  [[maybe_unused]] static const bool registered =
      membarrier(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED);
}

// False if the kernel, or a filter in front of it, refuses.
inline bool process_fence() noexcept {
  return membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED);
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_MEMBARRIER_H_
