// Where threads sleep until the other side of a queue has made progress.
//
// "Publish, then look for sleepers" against "announce sleep, then look for
// data" loses a wake-up unless both sides fence. Here the sleeper pays for
// both with a heavy fence, and the publisher's light one costs no instruction.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_EVENT_COUNT_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_EVENT_COUNT_H_

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <limits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/waiting/listeners.h"

namespace acqrel::internal {

using arch::internal::Scope;

// Where any sleeper can do what any other could, each notify() wakes one. So
// does each sleeper that leaves, since one notify() may stand for many items.
enum class Wakes : std::uint8_t { all, one };

// Without the heavy fence a wake-up can be missed; this bounds the delay.
inline constexpr std::chrono::nanoseconds kUnfencedNap =
    std::chrono::milliseconds(5);

// How late a thread that nobody wakes may notice progress.
inline constexpr std::chrono::milliseconds kLongestNap{2};

template <typename Backend>
struct EventWords {
  // A process could be killed before it has woken the next.
  EventWords(Scope its_scope, Wakes how)
      : scope(its_scope), wakes(scope == Scope::process ? how : Wakes::all) {}

  arch::Atomic<std::uint32_t, Backend> state;
  // In a segment they are not counted, and this is 1 after stop_waking().
  arch::Atomic<std::uint32_t, Backend> sleepers;
  Scope scope;
  Wakes wakes;
};

// A view of an event's words and listeners. An empty one cannot be slept on.
template <typename B>
class EventCount {
  using Machine = arch::internal::Machine<B>;

 public:
  using Backend = B;
  class Sleeper;

  EventCount() = default;
  EventCount(EventWords<B>& words, Listeners<B>& listeners)
      : words_(&words), listeners_(&listeners) {}

  explicit operator bool() const noexcept { return words_ != nullptr; }
  Scope scope() const noexcept { return words_->scope; }
  Listeners<B>& listeners() const noexcept { return *listeners_; }

  // Call after publishing.
  void notify() const noexcept {
    if ((look() & kArmed) != 0) [[unlikely]]
      wake_sleepers(*words_, *listeners_);
  }

  // Relies on no other thread, not even one that is about to wake them.
  void notify_all() const noexcept {
    if (look() == 0) return;  // Nobody has ever waited.
    listeners_->notify();
    interrupt();
  }

  // Makes every sleeper look again, and see what the caller has done.
  void interrupt() const noexcept {
    words_->state.fetch_add(kEpoch, arch::release);  // Pairs with arm().
    Machine::wake(words_->state, kEveryone, scope());
  }

  // Between processes, once a peer has come that never notifies: every sleep is
  // a nap from now on, also in a call that has already begun.
  void stop_waking() const noexcept {
    if (words_->sleepers.load(arch::relaxed) != 0) return;
    words_->sleepers.store(1, arch::relaxed);
    interrupt();
  }

  // Asks for the next notify(). A heavy fence and one more look must follow.
  std::uint32_t arm() const noexcept {
    const std::uint32_t bits =
        scope() == Scope::process ? kArmed | kNew : kArmed;
    // Shows wake_sleepers() who is waiting, and pairs with interrupt().
    return words_->state.fetch_or(bits, arch::acq_rel) | bits;
  }

 private:
  // Someone may wait, and has come since the last wake-up began. The rest
  // counts wake-ups, so that a thread on its way into the kernel does not miss
  // one.
  static constexpr std::uint32_t kArmed = 1;
  static constexpr std::uint32_t kNew = 2;
  static constexpr std::uint32_t kEpoch = 4;
  static constexpr int kEveryone = std::numeric_limits<int>::max();

  std::uint32_t look() const noexcept {
    // Pairs with the heavy fence after arm(): either that thread sees what was
    // published, or this one sees kArmed.
    Machine::light_fence();
    return words_->state.load(arch::relaxed);
  }

  // It disarms last, so that if this thread stalls, the next to publish wakes
  // them.
  [[gnu::cold, gnu::noinline]] static void wake_sleepers(
      EventWords<B>& words, Listeners<B>& listeners) noexcept {
    if (words.scope != Scope::process) return wake_processes(words);
    std::uint32_t state = words.state.load(arch::relaxed);
    // Pairs with arm(): whoever this will disarm is counted or listed.
    while (!words.state.compare_exchange_strong(state, (state | kNew) + kNew,
                                                arch::acquire, arch::relaxed)) {
    }
    state = (state | kNew) + kNew;
    listeners.notify();
    const std::uint32_t sleepers = words.sleepers.load(arch::relaxed);
    // It stays armed for the others, in case the one that is woken stalls.
    if (sleepers > 1 && words.wakes == Wakes::one &&
        Machine::wake(words.state, 1, Scope::process))
      return;
    if (sleepers != 0) Machine::wake(words.state, kEveryone, Scope::process);
    words.state.compare_exchange_strong(state, state & ~kArmed, arch::relaxed,
                                        arch::relaxed);
  }

  // The segment format has no kNew, so whoever disarms it makes the system
  // call.
  static void wake_processes(EventWords<B>& words) noexcept {
    for (std::uint32_t state = words.state.load(arch::relaxed);
         (state & kArmed) != 0;) {
      if (words.state.compare_exchange_strong(state, state + 1, arch::relaxed,
                                              arch::relaxed)) {
        Machine::wake(words.state, kEveryone, Scope::system);
        return;
      }
    }
  }

  EventWords<B>* words_ = nullptr;
  Listeners<B>* listeners_ = nullptr;
};

// One blocking call's use of an event count.
template <typename B>
class EventCount<B>::Sleeper {
 public:
  explicit Sleeper(EventCount event) : event_(event) {}
  Sleeper(const Sleeper&) = delete;
  Sleeper& operator=(const Sleeper&) = delete;

  ~Sleeper() {
    if (counted_ && words().sleepers.fetch_sub(1, arch::relaxed) > 1 &&
        words().wakes == Wakes::one)
      event_.notify();
  }

  // After this, look once more; only if there is still nothing, call sleep().
  void arm() noexcept {
    if (event_.scope() == Scope::process && !std::exchange(counted_, true))
      words().sleepers.fetch_add(1, arch::relaxed);
    armed_ = event_.arm();
    // The last fence still holds if nobody has been notified since.
    if (armed_ == fenced_) return;
    // Pairs with the light fence in look().
    if (Machine::heavy_fence(event_.scope())) fenced_ = armed_;
  }

  // Until notified, or for at most `limit`.
  void sleep(std::chrono::nanoseconds limit) const noexcept {
    if (event_.scope() != Scope::process &&
        words().sleepers.load(arch::relaxed) != 0)
      limit = std::min<std::chrono::nanoseconds>(limit, kLongestNap);
    Machine::sleep(words().state, armed_,
                   armed_ == fenced_ ? limit : std::min(limit, kUnfencedNap),
                   event_.scope());
  }

  bool was_notified() const noexcept {
    return words().state.load(arch::relaxed) != armed_;
  }

 private:
  EventWords<B>& words() const noexcept { return *event_.words_; }

  EventCount event_;
  std::uint32_t armed_ = 0;
  std::uint32_t fenced_ = 0;  // The state that the last heavy fence followed.
  bool counted_ = false;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_EVENT_COUNT_H_
