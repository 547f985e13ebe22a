// The textbook MPMC ring: take a ticket with fetch_add, and wait for that turn
// at a slot that has a line to itself. It cannot time out or close.

#ifndef ACQREL_BENCH_PEERS_TICKET_RING_H_
#define ACQREL_BENCH_PEERS_TICKET_RING_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "acqrel/arch/cpu.h"

namespace acqrel::bench {

// Its calls always succeed, after as long as it takes.
template <typename T>
class TicketRing {
 public:
  using value_type = T;

  explicit TicketRing(std::size_t capacity)
      : mask_(capacity - 1), slots_(std::make_unique<Slot[]>(capacity)) {
    for (std::size_t i = 0; i < capacity; ++i) slots_[i].turn = 2 * i;
  }

  template <typename U>
  bool try_push(U&& item) {
    const std::uint64_t ticket = tail_.fetch_add(1, std::memory_order_relaxed);
    Slot& slot = wait_for(ticket, 2 * ticket);
    slot.item = std::forward<U>(item);
    slot.turn.store(2 * ticket + 1, std::memory_order_release);
    return true;
  }

  bool try_pop(T& item) {
    const std::uint64_t ticket = head_.fetch_add(1, std::memory_order_relaxed);
    Slot& slot = wait_for(ticket, 2 * ticket + 1);
    item = std::move(slot.item);
    slot.turn.store(2 * (ticket + mask_ + 1), std::memory_order_release);
    return true;
  }

 private:
  struct alignas(arch::kCacheLine) Slot {
    std::atomic<std::uint64_t> turn;
    T item;
  };

  Slot& wait_for(std::uint64_t ticket, std::uint64_t turn) {
    Slot& slot = slots_[ticket & mask_];
    while (slot.turn.load(std::memory_order_acquire) != turn) {
    }
    return slot;
  }

  std::size_t mask_;
  std::unique_ptr<Slot[]> slots_;
  alignas(arch::kPadding) std::atomic<std::uint64_t> tail_ = 0;
  alignas(arch::kPadding) std::atomic<std::uint64_t> head_ = 0;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_PEERS_TICKET_RING_H_
