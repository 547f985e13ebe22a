// Segments that are set aside until the queue ends.
//
// The list only grows, and each block has a flag that says it is free. So
// taking one needs no lock, and there is no ABA problem.

#ifndef ACQREL_QUEUE_INTERNAL_UNBOUNDED_RESERVE_H_
#define ACQREL_QUEUE_INTERNAL_UNBOUNDED_RESERVE_H_

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/storage/block.h"

namespace acqrel::internal {

template <typename Backend, std::size_t Alignment>
class Reserve {
 public:
  // Followed by the memory that it stands for.
  struct alignas(Alignment) Entry {
    void* memory() noexcept { return this + 1; }

    Entry* next = nullptr;
    arch::Atomic<bool, Backend> is_free = true;
  };

  Reserve(std::size_t bytes_each, MemoryResource* memory)
      : bytes_(sizeof(Entry) + bytes_each), memory_(memory) {}
  Reserve(const Reserve&) = delete;
  Reserve& operator=(const Reserve&) = delete;

  ~Reserve() {
    for (Entry* entry = first_.load(arch::relaxed); entry != nullptr;)
      arch::internal::Machine<Backend>::free(std::exchange(entry, entry->next),
                                             bytes_, Alignment, memory_);
  }

  // `check(address)` may throw.
  void grow_to(std::size_t count, auto check) {
    while (count_.load(arch::relaxed) < count) {
      Block<Alignment> block = allocate_block<Alignment>(bytes_, memory_);
      check(block.get() + sizeof(Entry));
      auto* const entry = ::new (block.release()) Entry;
      // Publishes the entry. Pairs with take().
      while (!first_.compare_exchange_strong(entry->next, entry, arch::release,
                                             arch::relaxed)) {
      }
      count_.fetch_add(1, arch::relaxed);
      free_.fetch_add(1, arch::relaxed);
    }
  }

  // Null if none is free. The search goes on from where the last one ended.
  Entry* take() noexcept {
    if (free_.load(arch::relaxed) <= 0) return nullptr;
    // Pairs with the store below and with grow_to(): the entries are set up.
    for (auto* const start : {&last_taken_, &first_}) {
      for (Entry* entry = start->load(arch::acquire); entry != nullptr;
           entry = entry->next) {
        // Pairs with give_back(): everyone has finished with its last life.
        if (!entry->is_free.load(arch::relaxed) ||
            !entry->is_free.exchange(false, arch::acquire))
          continue;
        free_.fetch_sub(1, arch::relaxed);
        last_taken_.store(entry, arch::release);  // Pairs with the load above.
        return entry;
      }
    }
    return nullptr;
  }

  void give_back(Entry* entry) noexcept {
    entry->is_free.store(true, arch::release);  // Pairs with take().
    free_.fetch_add(1, arch::relaxed);
  }

 private:
  std::size_t bytes_;
  MemoryResource* memory_;
  arch::Atomic<Entry*, Backend> first_ = nullptr;
  arch::Atomic<Entry*, Backend> last_taken_ = nullptr;
  arch::Atomic<std::size_t, Backend> count_;
  // Spares a search that would fail.
  arch::Atomic<std::int64_t, Backend> free_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_UNBOUNDED_RESERVE_H_
