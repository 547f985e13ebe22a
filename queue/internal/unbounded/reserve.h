// Segments that are set aside until the queue ends.
//
// The list only grows, and each entry has a flag that says it is free. So
// taking one needs no lock, and there is no ABA problem. The entries of one
// request are one allocation, so a request that fails has taken nothing.
//
// A handle that is idle or stalled keeps segments out of use. So the reserve
// holds a share for each handle, on top of what the items need.

#ifndef ACQREL_QUEUE_INTERNAL_UNBOUNDED_RESERVE_H_
#define ACQREL_QUEUE_INTERNAL_UNBOUNDED_RESERVE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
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
    std::size_t in_block = 0;  // How many entries, if it is its block's first.
    arch::Atomic<bool, Backend> is_free = true;
  };

  // The segments that a handle can hold: the one that it has pinned, and the
  // one that it is about to link, or in which it is looking for the tail.
  static constexpr std::size_t kConsumerShare = 2;
  static constexpr std::size_t kProducerShare = 2;

  // `check(address)` may throw.
  Reserve(std::size_t bytes_each, MemoryResource* memory,
          void (*check)(const void*))
      : bytes_(round_up(sizeof(Entry) + bytes_each, Alignment)),
        memory_(memory),
        check_(check) {}
  Reserve(const Reserve&) = delete;
  Reserve& operator=(const Reserve&) = delete;

  ~Reserve() {
    for (Entry* entry = first_.load(arch::relaxed); entry != nullptr;) {
      const std::size_t count = entry->in_block;
      Entry* const next_block = entry_at(entry, count - 1)->next;
      arch::internal::Machine<Backend>::free(
          std::exchange(entry, next_block), count * bytes_, Alignment, memory_);
    }
  }

  // Makes sure of this many segments, whatever the handles hold.
  void set_aside(std::size_t segments) {
    const Word for_items =
        std::min<Word>(segments, ~Word{0} / kForItems) * kForItems;
    Word demand = demand_.load(arch::relaxed);
    // Memory comes first, so that a request that fails binds no later handle.
    do {
      meet(for_items + demand % kForItems);
    } while (demand < for_items && !demand_.compare_exchange_strong(
                                       demand, for_items + demand % kForItems,
                                       arch::relaxed, arch::relaxed));
  }

  // Even if this throws, the share is to be removed.
  void add_share(std::size_t segments) {
    meet(demand_.fetch_add(segments, arch::relaxed) + segments);
  }
  void remove_share(std::size_t segments) noexcept {
    demand_.fetch_sub(segments, arch::relaxed);
  }

  // Null if none is free. The search goes on from where the last one ended.
  Entry* take() noexcept {
    std::size_t free = free_.load(arch::relaxed);
    do {
      if (free == 0) return nullptr;
    } while (!free_.compare_exchange_strong(free, free - 1, arch::relaxed,
                                            arch::relaxed));
    // One is now owed to this thread, though others may get to each one first.
    for (;; arch::internal::Machine<Backend>::relax()) {
      // Pairs with the store below and with meet(): the entries are set up.
      for (auto* const start : {&last_taken_, &first_}) {
        for (Entry* entry = start->load(arch::acquire); entry != nullptr;
             entry = entry->next) {
          // Pairs with give_back(): everyone has finished with its last life.
          if (!entry->is_free.load(arch::relaxed) ||
              !entry->is_free.exchange(false, arch::acquire))
            continue;
          // Pairs with the load above.
          last_taken_.store(entry, arch::release);
          return entry;
        }
      }
    }
  }

  void give_back(Entry* entry) noexcept {
    entry->is_free.store(true, arch::release);  // Pairs with take().
    count_as_free(1);
  }

 private:
  using Word = std::uint64_t;
  // The demand is one word, so that neither a new handle nor set_aside() can
  // miss the other. Below this unit is room for the shares of 65,535 handles.
  static constexpr Word kForItems = Word{1} << 18;

  void meet(Word demand) {
    if (demand < kForItems) return;
    // So that the first handle of each side allocates nothing.
    const Word shares =
        std::max<Word>(demand % kForItems, kProducerShare + kConsumerShare);
    const Word wanted = demand / kForItems + shares;
    for (std::size_t had = count_.load(arch::relaxed); had < wanted;
         had = count_.load(arch::relaxed)) {
      if (wanted - had > ~std::size_t{0} / bytes_) out_of_memory();
      const auto count = to_size(wanted - had);
      Block<Alignment> block =
          allocate_block<Alignment>(count * bytes_, memory_);
      check_(entry_at(block.get(), count - 1) + 1);
      std::memset(block.get(), 0,
                  count * bytes_);  // Takes the page faults now.
      // Another thread may have met the demand meanwhile.
      if (count_.load(arch::relaxed) == had) add(block.release(), count);
    }
  }

  Entry* entry_at(void* block, std::size_t place) const noexcept {
    return reinterpret_cast<Entry*>(static_cast<std::byte*>(block) +
                                    place * bytes_);
  }

  void add(void* block, std::size_t count) noexcept {
    auto* const first = ::new (block) Entry{nullptr, count};
    Entry* last = first;
    for (std::size_t place = 1; place < count; ++place) {
      last->next = ::new (entry_at(block, place)) Entry;
      last = last->next;
    }
    // Publishes the entries. Pairs with take().
    while (!first_.compare_exchange_strong(last->next, first, arch::release,
                                           arch::relaxed)) {
    }
    count_as_free(count);
    count_.fetch_add(count, arch::relaxed);
  }

  void count_as_free(std::size_t count) noexcept {
    // The entries go first, or take() would wait for a thread stalled here.
    arch::compiler_fence();
    free_.fetch_add(count, arch::relaxed);
  }

  std::size_t bytes_;
  MemoryResource* memory_;
  void (*check_)(const void*);
  arch::Atomic<Entry*, Backend> first_ = nullptr;
  arch::Atomic<Entry*, Backend> last_taken_ = nullptr;
  arch::Atomic<Word, Backend> demand_;
  arch::Atomic<std::size_t, Backend> count_;
  arch::Atomic<std::size_t, Backend> free_;  // And not yet owed to anyone.
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_UNBOUNDED_RESERVE_H_
