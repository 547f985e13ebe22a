// Mistakes in the calling program, as opposed to states of a queue.
//
//   UsageError    a std::logic_error whose what() names the mistake
//
// Without exceptions, the cause is printed and the program aborts.

#ifndef ACQREL_QUEUE_USAGE_ERROR_H_
#define ACQREL_QUEUE_USAGE_ERROR_H_

#include "acqrel/arch/internal/push_macros.h"

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <stdexcept>
#include <system_error>

namespace acqrel {

class UsageError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

namespace internal {

#if defined(NDEBUG)
inline constexpr bool kDebug = false;
#else
inline constexpr bool kDebug = true;
#endif

// For a mistake that is found where nothing may throw.
[[noreturn, gnu::cold, gnu::noinline]] inline void fatal(const char* cause) {
  std::fprintf(stderr, "%s\n", cause);
  std::abort();
}

[[noreturn, gnu::cold, gnu::noinline]] inline void usage_error(
    const char* cause) {
#if defined(__cpp_exceptions)
  throw UsageError(cause);
#else
  fatal(cause);
#endif
}

// For the system call that has just failed, in a constructor.
[[noreturn, gnu::cold, gnu::noinline]] inline void system_failure(
    const char* step) {
  const int cause = errno;
#if defined(__cpp_exceptions)
  throw std::system_error(cause, std::generic_category(), step);
#else
  fatal(std::system_error(cause, std::generic_category(), step).what());
#endif
}

[[noreturn, gnu::cold, gnu::noinline]] inline void out_of_memory() {
#if defined(__cpp_exceptions)
  throw std::bad_alloc();
#else
  fatal("acqrel: out of memory");
#endif
}

constexpr void require(bool condition, const char* cause) {
  if (!condition) usage_error(cause);
}

}  // namespace internal

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_USAGE_ERROR_H_
