// What a destructor can find out about where it is running.

#ifndef ACQREL_ARCH_INTERNAL_PROCESS_H_
#define ACQREL_ARCH_INTERNAL_PROCESS_H_

#include <pthread.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>

#include "acqrel/arch/internal/local.h"

namespace acqrel::arch::internal {

[[ACQREL_LOCAL]] inline pid_t known_process_id = [] {
  ::pthread_atfork(nullptr, nullptr, [] { known_process_id = ::getpid(); });
  return ::getpid();
}();

// Tells a forked child from its parent. From main() on, it makes no system
// call.
inline pid_t process_id() noexcept {
  return known_process_id != 0 ? known_process_id : ::getpid();
}

// False where that cannot be told.
[[gnu::cold]] inline bool is_on_this_stack(const void* object) noexcept {
  pthread_attr_t thread;
  if (::pthread_getattr_np(::pthread_self(), &thread) != 0) return false;
  void* lowest = nullptr;
  std::size_t size = 0;
  ::pthread_attr_getstack(&thread, &lowest, &size);
  ::pthread_attr_destroy(&thread);
  return reinterpret_cast<std::uintptr_t>(object) -
             reinterpret_cast<std::uintptr_t>(lowest) <
         size;
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_PROCESS_H_
