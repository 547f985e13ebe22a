// Where threads sleep until the other side of a queue has made progress.
//
// "Publish, then look for sleepers" against "announce sleep, then look for
// data" loses a wake-up unless both sides fence. There are two ways to do that.
//
// While the event is not armed, a publisher only loads its state. The sleeper
// that arms it pays for both sides, with a heavy fence.
//
// From then on every publisher updates the state, as sleepers do, and that
// orders them with no fence. So the event stays armed while a stream is sparse.
// It is disarmed when publishers keep finding nobody to wake.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_EVENT_COUNT_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_EVENT_COUNT_H_

#include <bit>
#include <cstdint>
#include <limits>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/waiting/listeners.h"

namespace acqrel::internal {

using arch::internal::Scope;

// Where any sleeper can do what any other could, each notify() wakes one. So
// does each sleeper that leaves, since one notify() may stand for many items.
enum class Wakes : std::uint8_t { all, one };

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
  // In a segment: the low half of the state that the last heavy fence followed.
  arch::Atomic<std::uint16_t, Backend> fenced;
};

template <typename Backend>
class Sleeper;

// A view of an event's words and listeners. An empty one cannot be slept on.
template <typename B>
class EventCount {
  using Machine = arch::internal::Machine<B>;

 public:
  using Backend = B;
  using Sleeper = internal::Sleeper<B>;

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
    interrupt();
    listeners_->notify();
  }

  // Makes every sleeper look again, and see what the caller has done.
  void interrupt() const noexcept {
    words_->state.fetch_add(kEpoch, arch::acq_rel);  // Pairs with arm().
    Machine::wake(words_->state, kEveryone, scope());
  }

  // Between processes, once a peer has come that never notifies: every sleep is
  // a nap from now on, also in a call that has already begun.
  void stop_waking() const noexcept {
    if (words_->sleepers.load(arch::relaxed) != 0) return;
    words_->sleepers.store(1, arch::relaxed);
    interrupt();
  }

  bool has_stopped_waking() const noexcept {
    return scope() != Scope::process &&
           words_->sleepers.load(arch::relaxed) != 0;
  }

  // Asks for the next notify(), and returns the state. One more look must
  // follow, and before that a heavy fence, unless is_fenced().
  std::uint32_t arm() const noexcept {
    const std::uint32_t bits = scope() == Scope::process
                                   ? kArmed | kWaiting | kNew
                                   : kArmed | kWakeBits;
    // Shows a later publisher who is waiting, and sees what an earlier one has
    // published. Pairs with each other update that is not relaxed.
    return words_->state.fetch_or(bits, arch::acq_rel) | bits;
  }

  // Whether it has stayed armed since a heavy fence.
  bool is_fenced(std::uint32_t armed) const noexcept {
    if (scope() == Scope::process) return (armed & kFenced) != 0;
    // Pairs with note_fence().
    return words_->fenced.load(arch::acquire) == low_half(armed);
  }

  // After a heavy fence. Returns the state to sleep on.
  std::uint32_t note_fence(std::uint32_t armed) const noexcept {
    if (scope() != Scope::process) {
      // Passes on what the fence has shown. Pairs with is_fenced().
      words_->fenced.store(low_half(armed), arch::release);
      return armed;
    }
    std::uint32_t expected = armed;
    // Passes on what the fence has shown. Pairs with arm().
    if (words_->state.compare_exchange_strong(expected, armed | kFenced,
                                              arch::release, arch::relaxed))
      return armed | kFenced;
    return armed;
  }

 private:
  friend Sleeper;

  static constexpr std::uint32_t kArmed = 1;

  // The rest of the state between threads.
  static constexpr std::uint32_t kWaiting = 2;  // Someone may have to be woken,
  static constexpr std::uint32_t kNew = 4;  // and came after a wake-up began.
  static constexpr std::uint32_t kFenced = 8;
  static constexpr std::uint32_t kIdle = 16;  // Counts notifies of nobody.
  // Counts wake-ups, so that a thread on its way into the kernel misses none.
  static constexpr std::uint32_t kEpoch = 1024;
  static constexpr std::uint32_t kIdleBits = kEpoch - kIdle;
  static_assert(Machine::kIdleNotifies * kIdle <= kEpoch);

  // In a segment the low half grows whenever the event is disarmed, and the
  // high half counts the wake-ups that leave it armed.
  static constexpr std::uint32_t kHighHalf = 1U << 16;
  // A sleeper sets these, so they come round again after kIdleWakes without
  // one.
  static constexpr std::uint32_t kWakeBits =
      (Machine::kIdleWakes - 1) * kHighHalf;
  static_assert(std::has_single_bit(Machine::kIdleWakes));

  static constexpr int kEveryone = std::numeric_limits<int>::max();

  static std::uint16_t low_half(std::uint32_t state) noexcept {
    return static_cast<std::uint16_t>(state);
  }

  std::uint32_t look() const noexcept {
    // Pairs with the heavy fence after arm(): either that thread sees what was
    // published, or this one sees kArmed.
    Machine::light_fence();
    return words_->state.load(arch::relaxed);
  }

  [[gnu::cold, gnu::noinline]] static void wake_sleepers(
      EventWords<B>& words, Listeners<B>& listeners) noexcept {
    if (words.scope != Scope::process) return wake_processes(words);
    std::uint32_t state = words.state.load(arch::relaxed);
    // Pairs with arm(): a sleeper is counted or listed, or sees the news.
    while (!words.state.compare_exchange_strong(state, notified(state),
                                                arch::acq_rel, arch::relaxed)) {
    }
    if ((state & kWaiting) == 0) return;
    state = notified(state);
    listeners.notify();
    const std::uint32_t sleepers = words.sleepers.load(arch::relaxed);
    // The others are left waiting, in case the one that is woken stalls.
    if (sleepers > 1 && words.wakes == Wakes::one &&
        Machine::wake(words.state, 1, Scope::process))
      return;
    if (sleepers != 0) Machine::wake(words.state, kEveryone, Scope::process);
    // Last, so that if this thread stalls, the next to publish wakes them.
    words.state.compare_exchange_strong(state, state & ~kWaiting, arch::relaxed,
                                        arch::relaxed);
  }

  static std::uint32_t notified(std::uint32_t state) noexcept {
    if ((state & kWaiting) != 0) return (state & ~(kNew | kIdleBits)) + kEpoch;
    if ((state & kIdleBits) / kIdle + 1 < Machine::kIdleNotifies)
      return state + kIdle;
    return state & ~(kArmed | kFenced | kIdleBits);
  }

  // A sleeper of an earlier release leaves no trace in a state that is armed
  // already, so only the kernel can tell whether there is one.
  static void wake_processes(EventWords<B>& words) noexcept {
    // After stop_waking(), since the caller may be a real-time thread.
    if (words.sleepers.load(arch::relaxed) != 0) return;
    // Publishes the news to a sleeper that makes no fence. Pairs with arm().
    std::uint32_t state = words.state.fetch_add(kHighHalf, arch::release);
    state += kHighHalf;
    if (Machine::wake(words.state, kEveryone, Scope::system)) return;
    if ((state & kWakeBits) != kWakeBits) return;
    while ((state & kArmed) != 0) {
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

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_EVENT_COUNT_H_
