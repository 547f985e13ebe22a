// Mistakes in the calling program, as opposed to states of a queue.

#ifndef ACQREL_QUEUE_USAGE_ERROR_H_
#define ACQREL_QUEUE_USAGE_ERROR_H_

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

namespace acqrel {

class UsageError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

namespace internal {

[[noreturn, gnu::cold, gnu::noinline]] inline void usage_error(
    const char* cause) {
#if defined(__cpp_exceptions)
  throw UsageError(cause);
#else
  std::fprintf(stderr, "%s\n", cause);
  std::abort();
#endif
}

constexpr void require(bool condition, const char* cause) {
  if (!condition) usage_error(cause);
}

}  // namespace internal
}  // namespace acqrel

#endif  // ACQREL_QUEUE_USAGE_ERROR_H_
