// Waits for any of several handles, by itself or within an event loop.
//
//   WaitSet set                         for one thread at a time
//   set.add(handle)                     size_t: the lowest free id
//   set.remove(id)
//   set.set_priority(id, priority)      an int; 0 at first
//   set.wait([stop])                    Result<size_t>: a ready member's id
//   set.try_wait_for(duration), try_wait_until(time)
//   set.try_wait()                      the same, or `empty`, which arms fd()
//   set.fd()                            readable when try_wait() is due
//
// A member is ready when its next call would not wait. Ready members of the
// highest priority take turns. The set refers to each handle, which must stay
// where it is while the set is used. The algorithm is in
// internal/wait_set/basic_wait_set.h.

#ifndef ACQREL_QUEUE_WAIT_SET_H_
#define ACQREL_QUEUE_WAIT_SET_H_

#include "acqrel/arch/internal/push_macros.h"

#include <chrono>
#include <cstddef>
#include <type_traits>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/wait_set/basic_wait_set.h"
#include "acqrel/queue/result.h"

namespace acqrel {

class WaitSet {
 public:
  template <typename Handle>
  std::size_t add(Handle&& handle) {
    static_assert(
        std::is_lvalue_reference_v<Handle>,
        "a WaitSet refers to its members, so a temporary handle cannot be one");
    static_assert(internal::AnyHandle<std::remove_reference_t<Handle>>,
                  "a WaitSet's member must be a producer, consumer or "
                  "subscriber that is not const");
    return set_.add(handle);
  }
  void remove(std::size_t id) { set_.remove(id); }
  void set_priority(std::size_t id, int priority) {
    set_.set_priority(id, priority);
  }

  // With no members, these four give `closed`.
  Result<std::size_t> wait() { return set_.wait(internal::Forever{}); }
  template <internal::StopToken Token>
  Result<std::size_t> wait(const Token& stop) {
    return set_.wait(internal::UntilStopped{stop});
  }
  template <typename Rep, typename Period>
  [[nodiscard]] Result<std::size_t> try_wait_for(
      std::chrono::duration<Rep, Period> limit) {
    return set_.wait(limit);
  }
  template <typename Clock, typename Duration>
  [[nodiscard]] Result<std::size_t> try_wait_until(
      std::chrono::time_point<Clock, Duration> limit) {
    return set_.wait(limit);
  }

  [[nodiscard]] Result<std::size_t> try_wait() { return set_.try_wait(); }

  // Watch it for reading. Do not read it or close it.
  int fd() const noexcept { return set_.descriptor().fd(); }

 private:
  internal::BasicWaitSet<arch::StdBackend> set_;
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_WAIT_SET_H_
