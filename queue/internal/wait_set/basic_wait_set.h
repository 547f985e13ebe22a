// The algorithm of WaitSet.
//
// A member is either polled or parked. Polled members are asked in turn. One
// that has had nothing for a while is parked: its queue's event is armed, and
// it costs nothing until a peer wakes it. When all are parked, the descriptor
// is armed.

#ifndef ACQREL_QUEUE_INTERNAL_WAIT_SET_BASIC_WAIT_SET_H_
#define ACQREL_QUEUE_INTERNAL_WAIT_SET_BASIC_WAIT_SET_H_

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "acqrel/queue/internal/wait_set/helper_thread.h"
#include "acqrel/queue/internal/wait_set/member.h"
#include "acqrel/queue/internal/wait_set/shared_member.h"
#include "acqrel/queue/internal/wait_set/signal.h"
#include "acqrel/queue/internal/waiting/wait_loop.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename B>
class BasicWaitSet {
  using Machine = arch::internal::Machine<B>;

 public:
  BasicWaitSet() {
    if (descriptor().fd() < 0)
      system_failure("acqrel: a WaitSet cannot make its descriptor");
    Machine::prepare_fences(Scope::process);
  }

  const auto& descriptor() const noexcept { return signal_.descriptor(); }

  template <typename H>
  std::size_t add(H& handle) {
    auto& base = HandleAccess::of(handle);
    using P = HandleProbe<std::remove_reference_t<decltype(base)>>;
    const P probe(base);
    require(std::ranges::none_of(members_,
                                 [&](const auto& member) {
                                   return member && member->handle == &handle;
                                 }),
            "acqrel: this handle is in the WaitSet already");
    const auto id = static_cast<std::size_t>(
        std::find(members_.begin(), members_.end(), nullptr) -
        members_.begin());
    members_.resize(std::max(members_.size(), id + 1));
    polled_.reserve(members_.capacity());  // So that no wait allocates.
    members_[id] = std::make_unique<
        std::conditional_t<P::kShared, SharedMember<B, P>, HeapMember<B, P>>>(
        probe, signal_, id, &handle);
    polled_.push_back(members_[id].get());
    signal_.raise();
    return id;
  }

  void remove(std::size_t id) {
    require(id < members_.size() && members_[id] != nullptr,
            "acqrel: the WaitSet has no such member");
    std::erase(polled_, members_[id].get());
    members_[id] = nullptr;
    while (!members_.empty() && members_.back() == nullptr) members_.pop_back();
  }

  Result<std::size_t> try_wait() {
    Result<std::size_t> ready = poll(Pause::allowed);
    if (ready) [[likely]]
      return ready;
    // Parking a busy stream in a short gap would cost both sides system calls.
    if (std::ranges::any_of(polled_, &Member<B>::was_ready))
      Machine::pause(kMaxPause, [&] { return !!(ready = poll(Pause::never)); });
    while (!ready && !try_arm()) ready = poll(Pause::never);
    return ready;
  }

  template <typename Limit>
  Result<std::size_t> wait(Limit limit) {
    if (is_stopped(limit)) return Status::cancelled;
    Result<std::size_t> ready = poll(Pause::allowed);
    if (ready) [[likely]]
      return ready;
    if (members_.empty()) return Status::closed;
    const Result<void> waited = wait_until<SleepWait>(
        Event{this}, budget_, limit,
        [&] { return !!(ready = poll(Pause::never)); }, nullptr);
    return waited ? ready : waited.error();
  }

 private:
  // Asking this often for nothing costs about what a heavy fence does.
  static constexpr std::size_t kMissesBeforeParking = 2048;

  // The set, as wait_until() sees it.
  struct Event {
    using Backend = B;
    struct Sleeper {
      explicit Sleeper(Event event) : set(event.set) {}
      void arm() { is_armed = set->try_arm(); }
      void sleep(std::chrono::nanoseconds limit) const {
        if (is_armed) set->descriptor().sleep(limit);
      }

      BasicWaitSet* set;
      bool is_armed = false;
    };

    explicit operator bool() const noexcept { return true; }
    void interrupt() const noexcept { set->signal_.raise(); }

    BasicWaitSet* set;
  };

  Result<std::size_t> poll(Pause pause) {
    if (signal_.take()) [[unlikely]]
      unpark_the_woken();
    // A pause for one member would delay the others.
    if (polled_.size() != 1) pause = Pause::never;
    for (std::size_t left = polled_.size(); left != 0; --left, ++misses_) {
      if (next_ >= polled_.size()) next_ = 0;
      Member<B>& member = *polled_[next_++];
      if (!member.is_ready(pause)) continue;
      member.was_ready = true;
      if (misses_ >= kMissesBeforeParking) [[unlikely]]
        park(/*spares_the_busy=*/true);
      return member.id;
    }
    return Status::empty;
  }

  void unpark_the_woken() noexcept {
    for (const auto& member : members_) {
      if (member && member->take_wake() &&
          std::exchange(member->is_parked, false)) {
        member->disarm();
        polled_.push_back(member.get());
      }
    }
  }

  // Returns false if the heavy fence was refused, so that some could not be
  // parked.
  [[gnu::noinline]] bool park(bool spares_the_busy) {
    const auto is_spared = [&](const Member<B>* member) {
      return spares_the_busy && member->was_ready;
    };
    bool needs_fence = false;
    for (Member<B>* member : polled_) {
      if (!is_spared(member)) needs_fence = member->arm() || needs_fence;
    }
    // Pairs with the light fence in EventCount::look().
    const bool is_fenced = !needs_fence || Machine::heavy_fence(Scope::process);
    const ScopeExit end([this] { stop_polling_the_parked(); });
    for (Member<B>* member : polled_) {
      if (is_fenced && !is_spared(member)) {
        member->is_parked = member->try_park();
        if (!member->is_parked) member->disarm();
      }
      member->was_ready = false;
    }
    misses_ = 0;
    return is_fenced;
  }

  // The turn stays with the same member.
  void stop_polling_the_parked() noexcept {
    const auto served =
        std::span(polled_).first(std::min(next_, polled_.size()));
    next_ -= static_cast<std::size_t>(
        std::ranges::count_if(served, &Member<B>::is_parked));
    std::erase_if(polled_,
                  [](const Member<B>* member) { return member->is_parked; });
  }

  // True means that the descriptor will be readable when a member is ready.
  bool try_arm() {
    require(::getpid() == process_,
            "acqrel: a forked child cannot use its parent's WaitSet; make a "
            "new one");
    if (park(/*spares_the_busy=*/false))
      return polled_.empty() && signal_.try_arm();
    if (std::ranges::any_of(
            polled_,
            [](auto* member) { return member->is_ready(Pause::never); }) ||
        !signal_.try_arm())
      return false;
    if (!timer_)
      timer_.emplace(
          [this] { return Machine::nap(kUnfencedNap), signal_.raise(), true; });
    timer_->start();
    return true;
  }

  Signal<B> signal_;
  std::vector<std::unique_ptr<Member<B>>> members_;  // By id.
  std::vector<Member<B>*> polled_;
  std::size_t next_ = 0;  // Whose turn it is, in polled_.
  std::size_t misses_ = 0;
  SpinBudget budget_;
  pid_t process_ = ::getpid();
  std::optional<HelperThread> timer_;  // Only where the heavy fence is refused.
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_BASIC_WAIT_SET_H_
