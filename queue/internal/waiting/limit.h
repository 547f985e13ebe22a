// When a wait gives up. It is a value, so that a slow path is compiled once for
// every kind of time and of stop token.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_LIMIT_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_LIMIT_H_

#include "acqrel/queue/internal/waiting/deadline.h"
#include "acqrel/queue/internal/waiting/function_ref.h"
#include "acqrel/queue/internal/waiting/stopping.h"

namespace acqrel::internal {

// It refers to the caller's own time or token.
class WaitLimit {
 public:
  // NOLINTBEGIN(google-explicit-constructor)
  WaitLimit(Forever) {}
  template <Timed Time>
  WaitLimit(const Time& time) : given_(&time), deadline_(&deadline_of<Time>) {}
  template <typename Token>
  WaitLimit(UntilStopped<Token> stop)
      : given_(stop.token),
        is_stopped_(&has_stop<Token>),
        with_callback_(&with_callback_of<Token>) {}
  // NOLINTEND(google-explicit-constructor)

  bool is_timed() const noexcept { return deadline_ != nullptr; }

  // For a wait that begins at `start`.
  Deadline deadline(Deadline start) const {
    return is_timed() ? deadline_(given_, start) : Deadline::max();
  }

  bool is_stopped() const noexcept {
    return is_stopped_ != nullptr && is_stopped_(given_);
  }

  // Calls sleep(). A stop that has come, or comes meanwhile, calls interrupt().
  void interruptibly(FunctionRef<void> sleep,
                     FunctionRef<void> interrupt) const {
    if (with_callback_ == nullptr) return sleep();
    with_callback_(given_, sleep, interrupt);
  }

 private:
  struct OnStop {
    void operator()() const noexcept { function(); }
    FunctionRef<void> function;
  };

  template <typename Time>
  static Deadline deadline_of(const void* time, Deadline start) {
    return to_deadline(*static_cast<const Time*>(time), start);
  }
  template <typename Token>
  static bool has_stop(const void* token) {
    return static_cast<const Token*>(token)->stop_requested();
  }
  template <typename Token>
  static void with_callback_of(const void* token, FunctionRef<void> body,
                               FunctionRef<void> on_stop) {
    // Not const, since a stop source writes to it.
    typename StopCallback<Token, OnStop>::Type callback(
        *static_cast<const Token*>(token), OnStop{on_stop});
    body();
  }

  const void* given_ = nullptr;
  Deadline (*deadline_)(const void*, Deadline) = nullptr;
  bool (*is_stopped_)(const void*) = nullptr;
  void (*with_callback_)(const void*, FunctionRef<void>,
                         FunctionRef<void>) = nullptr;
};

inline bool is_stopped(const WaitLimit& limit) noexcept {
  return limit.is_stopped();
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_LIMIT_H_
