// One handle in a set, and how its peers reach the set from within one process.

#ifndef ACQREL_QUEUE_INTERNAL_WAIT_SET_MEMBER_H_
#define ACQREL_QUEUE_INTERNAL_WAIT_SET_MEMBER_H_

#include <chrono>
#include <cstdint>

#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/process.h"
#include "acqrel/queue/internal/wait_set/probe.h"
#include "acqrel/queue/internal/wait_set/signal.h"
#include "acqrel/queue/internal/waiting/listeners.h"
#include "acqrel/queue/internal/waiting/wait_loop.h"

namespace acqrel::internal {

template <typename Backend>
class Member : public Waker {
 public:
  using Source = typename Signal<Backend>::Source;

  explicit Member(Source source) : source_(source) {}
  Member(const Member&) = delete;
  Member& operator=(const Member&) = delete;
  virtual ~Member() = default;

  virtual bool is_ready(Pause pause) = 0;
  virtual Index calls() const noexcept = 0;  // On its queue, so far.

  // Asks for a wake(). Returns whether fence() must follow.
  virtual bool arm() = 0;
  // One serves every member that has been armed. False if it was refused.
  static bool fence() noexcept {
    // Pairs with the light fence in EventCount::look().
    return arch::internal::Machine<Backend>::heavy_fence(Scope::process);
  }
  virtual void note_fence() noexcept {}
  // After that: looks once more. True means that a wake() is sure to come.
  virtual bool try_park() = 0;
  virtual void disarm() noexcept = 0;

  void wake() noexcept final { source_.raise(); }

 private:
  Source source_;
};

// `P` is a HandleProbe. Its end touches neither the handle nor the queue, which
// may have gone first.
template <typename Backend, typename P>
class HeapMember final : public Member<Backend> {
 public:
  HeapMember(P probe, typename HeapMember::Source source)
      : Member<Backend>(source),
        probe_(probe),
        listener_(probe.event().listeners().add(*this)) {}

  ~HeapMember() override {
    listener_.disarm();
    // A wake that a fork cut short never ends in the child.
    using Clock = std::chrono::steady_clock;
    const auto give_up = Process::has_lost_threads_of(process_)
                             ? Clock::now() + kLongestWake
                             : Clock::time_point::max();
    yield_until<typename P::Backend>(
        [&] { return listener_.is_quiet() || Clock::now() > give_up; });
    listener_.leave();
  }

  bool is_ready(Pause pause) override { return probe_.look(pause) == Status{}; }
  Index calls() const noexcept override { return probe_.calls(); }
  bool arm() override {
    listener_.arm();
    armed_ = probe_.event().arm();
    return !probe_.event().is_fenced(armed_);
  }
  void note_fence() noexcept override { probe_.event().note_fence(armed_); }
  bool try_park() override { return !is_ready(Pause::never); }
  void disarm() noexcept override { listener_.disarm(); }

 private:
  using Process = arch::internal::Process;

  // A wake is one system call, so this outlasts many preemptions.
  [[ACQREL_LOCAL]] static constexpr std::chrono::seconds kLongestWake{1};

  P probe_;
  Listener<typename P::Backend>& listener_;
  std::uint32_t armed_ = 0;
  const pid_t process_ = Process::id();
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_MEMBER_H_
