// What a destructor can find out about where it is running.

#ifndef ACQREL_ARCH_INTERNAL_PROCESS_H_
#define ACQREL_ARCH_INTERNAL_PROCESS_H_

#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>
#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>
#endif

#include <cerrno>
#include <cstddef>
#include <cstdint>

#include "acqrel/arch/internal/local.h"

namespace acqrel::arch::internal {

// A fork copies only the thread that calls it.
class [[ACQREL_LOCAL]] Process {
 public:
  // From main() on, it makes no system call.
  static pid_t id() noexcept { return id_ != 0 ? id_ : ::getpid(); }

  // Whether this is a child of `process` that may lack some of its threads.
  static bool has_lost_threads_of(pid_t process) noexcept {
    return has_lost_threads_ && process != id();
  }

 private:
  // True where that cannot be told.
  static bool has_other_threads() noexcept {
#if __has_include(<sys/single_threaded.h>)
    if (::__libc_single_threaded != 0) return false;
#endif
    // A folder has two links, and one more for each folder in it.
    constexpr nlink_t kOneThread = 3;
    struct stat threads;
    return ::stat("/proc/self/task", &threads) != 0 ||
           threads.st_nlink != kOneThread;
  }
  static void before_fork() noexcept { leaves_threads_ = has_other_threads(); }
  static void in_child() noexcept {
    id_ = ::getpid();
    if (leaves_threads_) has_lost_threads_ = true;
  }
  static pid_t watch_for_forks() noexcept {
    ::pthread_atfork(before_fork, nullptr, in_child);
    return ::getpid();
  }

  static inline thread_local bool leaves_threads_ = false;
  static inline bool has_lost_threads_ = false;
#if defined(__clang__)
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wglobal-constructors"
#endif
  static inline pid_t id_ = watch_for_forks();
#if defined(__clang__)
#pragma clang diagnostic pop
#endif
};

// False where that cannot be told.
[[gnu::cold]] inline bool is_local_variable(const void* object) noexcept {
  pthread_attr_t thread;
  if (::pthread_getattr_np(::pthread_self(), &thread) != 0) return false;
  void* lowest = nullptr;
  std::size_t size = 0;
  ::pthread_attr_getstack(&thread, &lowest, &size);
  ::pthread_attr_destroy(&thread);
  const auto is_on_the_stack = [&](const void* address) {
    return reinterpret_cast<std::uintptr_t>(address) -
               reinterpret_cast<std::uintptr_t>(lowest) <
           size;
  };
  // The stack of any thread but the first also holds its thread_local objects.
  return is_on_the_stack(object) && !is_on_the_stack(&errno);
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_PROCESS_H_
