// The algorithm of WaitSet.
//
// A member is either polled or parked. Polled members are asked by priority,
// and in turn within one. One that has had nothing for a while is parked: its
// queue's event is armed, and it costs nothing until a peer wakes it. When all
// are parked, the descriptor is armed.
//
// A shared member is woken through a helper thread, which may get no CPU. So
// each poll also looks at one parked shared member, and a real-time thread
// looks at them all before it reports `empty` or sleeps.

#ifndef ACQREL_QUEUE_INTERNAL_WAIT_SET_BASIC_WAIT_SET_H_
#define ACQREL_QUEUE_INTERNAL_WAIT_SET_BASIC_WAIT_SET_H_

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <iterator>
#include <list>
#include <memory>
#include <optional>
#include <type_traits>
#include <unordered_set>

#include "acqrel/arch/internal/membarrier.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/internal/wait_set/helper_thread.h"
#include "acqrel/queue/internal/wait_set/id_table.h"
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
    // Now, so that try_wait() need not allocate it.
    if constexpr (std::is_same_v<B, arch::StdBackend> &&
                  arch::internal::kUsesMembarrier) {
      if (!arch::internal::register_for_fences(Scope::process)) make_timer();
    }
  }

  const auto& descriptor() const noexcept { return signal_.descriptor(); }

  template <typename H>
  std::size_t add(H& handle) {
    auto& base = HandleAccess::of(handle);
    using P = HandleProbe<std::remove_reference_t<decltype(base)>>;
    const P probe(base);
    require(!handles_.contains(&handle),
            "acqrel: this handle is in the WaitSet already");
    List added(1);
    Entry& entry = added.front();
    entry.id = entries_.add(added.begin());
    const ScopeExit undo([&] {
      if (!added.empty()) entries_.remove(entry.id);
    });
    entry.member = std::make_unique<MemberFor<B, P>>(
        probe, typename Signal<B>::Source(signal_, entry.id));
    entry.handle = *handles_.insert(&handle).first;
    entry.is_shared = P::kShared;
    polled_.splice(place_for(entry.priority), added);
    signal_.raise();
    return entry.id;
  }

  void remove(std::size_t id) {
    const Place entry = find(id);
    entries_.remove(id);
    handles_.erase(entry->handle);
    list_of(*entry).erase(entry);
  }

  void set_priority(std::size_t id, int priority) {
    const Place entry = find(id);
    List moved;
    moved.splice(moved.end(), list_of(*entry), entry);
    entry->priority = priority;
    insert(moved, entry);
    has_priorities_ = true;
  }

  Result<std::size_t> try_wait() {
    Result<std::size_t> ready = poll(Pause::by_clock);
    if (ready) [[likely]]
      return ready;
    // Parking a busy stream in a short gap would cost both sides system calls.
    if (std::any_of(polled_.begin(), polled_.end(),
                    std::mem_fn(&Entry::was_ready))) {
      for (std::size_t looks = 0; !ready && looks < kLooksBeforeArming;
           looks += polled_.size()) {
        Machine::relax();
        ready = poll(Pause::never);
      }
    }
    while (!ready && !try_arm()) ready = poll(Pause::never);
    return ready;
  }

  template <typename Limit>
  Result<std::size_t> wait(Limit limit) {
    if (is_stopped(limit)) return Status::cancelled;
    Result<std::size_t> ready = poll(Pause::by_clock);
    if (ready) [[likely]]
      return ready;
    if (handles_.empty()) return Status::closed;
    const Result<void> waited = wait_until<SleepWait>(
        Event{this}, budget_, limit,
        [&] { return !!(ready = poll(Pause::never)); }, nullptr,
        [this] { return calls(); });
    return waited ? ready : waited.error();
  }

 private:
  // Asking this often for nothing costs about what a heavy fence does.
  static constexpr std::size_t kMissesBeforeParking = 2048;

  // A microsecond or two. They are counted, since a clock may stand still.
  static constexpr std::size_t kLooksBeforeArming = Machine::kSpinsBeforeClock;

  struct Entry {
    std::unique_ptr<Member<B>> member;
    std::size_t id = 0;
    const void* handle = nullptr;
    int priority = 0;
    bool is_shared = false;
    bool is_parked = false;
    bool was_ready = false;  // Since the set last parked any.
  };
  // Entries move between lists, so no wait allocates.
  using List = std::list<Entry>;
  using Place = typename List::iterator;

  // The set, as wait_until() sees it.
  struct Event {
    using Backend = B;
    struct Sleeper {
      explicit Sleeper(Event event) : set(event.set) {}
      void arm() { is_armed = set->try_arm(); }
      void sleep(std::chrono::nanoseconds limit) const {
        if (!is_armed) return;
        if (set->must_look_for_itself())
          limit = std::min<std::chrono::nanoseconds>(limit, kLongestNap);
        set->descriptor().sleep(limit);
      }

      BasicWaitSet* set;
      bool is_armed = false;
    };

    explicit operator bool() const noexcept { return true; }
    void interrupt() const noexcept { set->signal_.raise(); }

    BasicWaitSet* set;
  };

  Place find(std::size_t id) {
    require(entries_.find(id) != nullptr,
            "acqrel: the WaitSet has no such member");
    return *entries_.find(id);
  }

  List& list_of(const Entry& entry) noexcept {
    if (!entry.is_parked) return polled_;
    return entry.is_shared ? parked_shared_ : parked_;
  }

  // Behind the polled members of this priority.
  Place place_for(int priority) noexcept {
    if (polled_.empty() || polled_.back().priority >= priority)
      return polled_.end();
    return std::find_if(
        polled_.begin(), polled_.end(),
        [&](const Entry& entry) { return entry.priority < priority; });
  }

  // Moves it to the list that it belongs in, where its turn comes last.
  void insert(List& from, Place entry) noexcept {
    List& to = list_of(*entry);
    to.splice(entry->is_parked ? to.end() : place_for(entry->priority), from,
              entry);
  }

  void set_parked(Place entry, bool is_parked) noexcept {
    List& from = list_of(*entry);
    entry->is_parked = is_parked;
    insert(from, entry);
  }

  Result<std::size_t> poll(Pause pause) {
    unpark_the_woken();
    if (!parked_shared_.empty()) look_at_next_shared();
    // A pause for one member would delay the others.
    if (polled_.size() != 1) pause = Pause::never;
    for (Place entry = polled_.begin(); entry != polled_.end();
         ++entry, ++misses_) {
      if (!entry->member->is_ready(pause)) continue;
      if (has_priorities_) [[unlikely]] {
        while (const auto urgent = find_above(entry->priority)) entry = *urgent;
      }
      return serve(entry);
    }
    return Status::empty;
  }

  void unpark_the_woken() {
    signal_.take([this](std::size_t id) {
      const Place* entry = entries_.find(id);
      if (entry == nullptr || !(*entry)->is_parked) return;
      (*entry)->member->disarm();
      set_parked(*entry, false);
    });
  }

  // It has had its turn, and so have those of its priority that are before it.
  std::size_t serve(Place entry) {
    Place first = polled_.begin();
    while (first->priority != entry->priority) ++first;
    const Place behind = place_for(entry->priority);
    if (behind != std::next(entry))
      polled_.splice(behind, polled_, first, std::next(entry));
    entry->was_ready = true;
    if (misses_ >= kMissesBeforeParking) [[unlikely]]
      park(/*spares_the_busy=*/true);
    return entry->id;
  }

  // After a member of this priority has been found ready. Whoever made it so
  // may first have pushed to a higher one, which had been asked already.
  std::optional<Place> find_above(int priority) {
    // Pairs with the release that made it ready: all before that is seen.
    Machine::fence(arch::acquire);
    unpark_the_woken();
    // A shared member's helper may be yet to report.
    for (Place next = parked_shared_.begin(); next != parked_shared_.end();) {
      const Place entry = next++;
      if (entry->priority > priority && entry->member->is_ready(Pause::never))
        set_parked(entry, false);
    }
    for (Place entry = polled_.begin(); entry->priority > priority;
         ++entry, ++misses_) {
      if (entry->member->is_ready(Pause::never)) return entry;
    }
    return std::nullopt;
  }

  Index calls() const noexcept {
    Index sum = 0;
    for (const Entry& entry : polled_) sum += entry.member->calls();
    return sum;
  }

  void look_at_next_shared() {
    const Place entry = parked_shared_.begin();
    set_parked(entry, !entry->member->is_ready(Pause::never));
  }

  bool must_look_for_itself() const noexcept {
    return (!parked_shared_.empty() || timer_) && is_real_time_thread();
  }

  // Returns false if the heavy fence was refused, so that some could not be
  // parked.
  [[gnu::noinline]] bool park(bool spares_the_busy) {
    const auto is_spared = [&](const Entry& entry) {
      return spares_the_busy && entry.was_ready;
    };
    bool needs_fence = false;
    for (const Entry& entry : polled_) {
      if (!is_spared(entry) && entry.member->arm()) needs_fence = true;
    }
    const bool is_fenced = !needs_fence || Member<B>::fence();
    for (Place next = polled_.begin(); next != polled_.end();) {
      const Place entry = next++;
      if (is_fenced && !is_spared(*entry)) {
        if (needs_fence) entry->member->note_fence();
        if (entry->member->try_park()) {
          set_parked(entry, true);
        } else {
          entry->member->disarm();
        }
      }
      entry->was_ready = false;
    }
    misses_ = 0;
    return is_fenced;
  }

  // True means that the descriptor will be readable when a member is ready.
  bool try_arm() {
    require(::getpid() == process_,
            "acqrel: a forked child cannot use its parent's WaitSet; make a "
            "new one");
    if (must_look_for_itself()) {
      for (std::size_t left = parked_shared_.size(); left != 0; --left)
        look_at_next_shared();
    }
    if (park(/*spares_the_busy=*/false))
      return polled_.empty() && signal_.try_arm();
    const auto is_ready = [](const Entry& entry) {
      return entry.member->is_ready(Pause::never);
    };
    if (std::any_of(polled_.begin(), polled_.end(), is_ready) ||
        !signal_.try_arm())
      return false;
    if (!timer_) make_timer();  // A filter has come since the set was made.
    timer_->start();
    return true;
  }

  void make_timer() {
    const auto nap = [](const HelperThread& timer) {
      timer.nap(kUnfencedNap);
      return true;
    };
    timer_.emplace(nap, [this] { signal_.raise(); });
  }

  Signal<B> signal_;
  List polled_;  // By priority, and then in the order of their turns.
  List parked_;
  List parked_shared_;
  IdTable<Place> entries_;
  std::unordered_set<const void*> handles_;
  std::size_t misses_ = 0;
  bool has_priorities_ = false;
  SpinBudget budget_;
  pid_t process_ = ::getpid();
  std::optional<HelperThread> timer_;  // Only where the heavy fence is refused.
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_BASIC_WAIT_SET_H_
