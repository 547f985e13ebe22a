// One handle in a set, and how its peers reach the set from within one process.

#ifndef ACQREL_QUEUE_INTERNAL_WAIT_SET_MEMBER_H_
#define ACQREL_QUEUE_INTERNAL_WAIT_SET_MEMBER_H_

#include <cstddef>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/wait_set/probe.h"
#include "acqrel/queue/internal/wait_set/signal.h"
#include "acqrel/queue/internal/waiting/listeners.h"
#include "acqrel/queue/internal/waiting/wait_loop.h"

namespace acqrel::internal {

template <typename Backend>
class Member : public Waker {
 public:
  Member(Signal<Backend>& signal, std::size_t its_id, const void* its_handle)
      : id(its_id), handle(its_handle), signal_(&signal) {}
  Member(const Member&) = delete;
  Member& operator=(const Member&) = delete;
  virtual ~Member() = default;

  virtual bool is_ready(Pause pause) = 0;

  // Asks for a wake(). Returns whether the set's heavy fence must follow.
  virtual bool arm() = 0;
  // After that: looks once more. True means that a wake() is sure to come.
  virtual bool try_park() = 0;
  virtual void disarm() noexcept = 0;

  void wake() noexcept final {
    // Hands back what a SharedMember's helper has used. Pairs with take_wake().
    is_woken_.store(true, arch::release);
    signal_->raise();
  }
  bool take_wake() noexcept {
    // Pairs with wake().
    return is_woken_.load(arch::relaxed) &&
           is_woken_.exchange(false, arch::acquire);
  }

  const std::size_t id;
  const void* const handle;
  bool is_parked = false;
  bool was_ready = false;  // Since the set last parked any.

 private:
  Signal<Backend>* signal_;
  arch::Atomic<bool, Backend> is_woken_;
};

// `P` is a HandleProbe. Its end touches neither the handle nor the queue, which
// may have gone first.
template <typename Backend, typename P>
class HeapMember final : public Member<Backend> {
 public:
  explicit HeapMember(P probe, auto&&... member)
      : Member<Backend>(member...),
        probe_(probe),
        listener_(probe.event().listeners().add(*this)) {}

  ~HeapMember() override {
    listener_.disarm();
    yield_until<typename P::Backend>([this] { return listener_.is_quiet(); });
    listener_.leave();
  }

  bool is_ready(Pause pause) override { return probe_.look(pause) == Status{}; }
  bool arm() override { return listener_.arm(), probe_.event().arm(), true; }
  bool try_park() override { return !is_ready(Pause::never); }
  void disarm() noexcept override { listener_.disarm(); }

 private:
  P probe_;
  Listener<typename P::Backend>& listener_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_MEMBER_H_
