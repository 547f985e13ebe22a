// The words that both sides read on every call and that seldom change: whether
// the queue is closed, and whether anyone sleeps.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_QUEUE_STATE_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_QUEUE_STATE_H_

#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/waiting/event_count.h"

namespace acqrel::internal {

// In a tail that many producers share: no more claims.
inline constexpr std::uint64_t kSealed = 1;

template <typename Backend>
class alignas(arch::kPadding) QueueState {
 public:
  explicit QueueState(Scope scope, Wakes consumers = Wakes::all,
                      Wakes producers = Wakes::all)
      : words_{{scope, consumers}, {scope, producers}},
        listeners_{Listeners<Backend>(scope), Listeners<Backend>(scope)} {}

  // Where consumers wait, and where producers do.
  EventCount<Backend> not_empty() noexcept {
    return {words_[0], listeners_[0]};
  }
  EventCount<Backend> not_full() noexcept { return {words_[1], listeners_[1]}; }

  void close() noexcept {
    // Publishes every push before the close. Pairs with is_closed().
    closed_.store(1, arch::release);
    not_empty().notify_all();
    not_full().notify_all();
  }

  // For a producer that finds the tail sealed. Whoever is refused must then
  // find the queue closed, even if the thread that sealed it has stalled.
  [[gnu::cold, gnu::noinline]] void finish_closing() noexcept {
    if (refuses_pushes()) return;
    // Passes on the fence in Lifetime::close() to whoever sees this close.
    arch::internal::Machine<Backend>::fence(arch::acquire);
    close();
  }

  // Pairs with close(): after true, the pushes that came before are visible.
  bool is_closed() const noexcept { return closed_.load(arch::acquire) != 0; }

  // A producer needs the fact, and none of the data behind it.
  bool refuses_pushes() const noexcept {
    return closed_.load(arch::relaxed) != 0;
  }

 private:
  EventWords<Backend> words_[2];
  arch::Atomic<std::uint32_t, Backend> closed_;
  Listeners<Backend> listeners_[2];
};

// For a process that may not have registered for heavy fences.
template <typename Ring>
void close_unregistered(const Ring& ring) noexcept {
  ring.close();
  // Pairs with the full fence that a sleeper's heavy one is for its own thread.
  arch::internal::Machine<typename Ring::Backend>::fence(arch::seq_cst);
  ring.state().not_empty().notify();
  ring.state().not_full().notify();
  if constexpr (requires { ring.wake_producers(); }) ring.wake_producers();
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_QUEUE_STATE_H_
