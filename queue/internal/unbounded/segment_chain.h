// A list of segments that producers extend and consumers pass, each recycled
// as soon as both ends and every handle have left it.
//
// Each end of the list is one word: a pointer, and in the top 23 bits a count
// of the handles that have pinned that segment through it. So pinning is one
// addition, with no moment at which a segment is seen but not yet protected.
// A handle unpins in the segment's own count, and an end that moves on adds its
// pins to that. Both counts wrap; only their sum matters.

#ifndef ACQREL_QUEUE_INTERNAL_UNBOUNDED_SEGMENT_CHAIN_H_
#define ACQREL_QUEUE_INTERNAL_UNBOUNDED_SEGMENT_CHAIN_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <new>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/unbounded/reserve.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel::internal {

template <typename Backend, std::size_t Alignment>
class SegmentChain {
  using Word = std::uint64_t;
  // An address has 48 bits, of which alignment makes the low 7 zero.
  static constexpr int kZeroBits = 7;
  static constexpr Word kPin = Word{1} << (48 - kZeroBits);
  static_assert(Alignment >= 1 << kZeroBits);

 public:
  using Reserved = Reserve<Backend, Alignment>;

  // Followed by the memory that it stands for.
  struct alignas(Alignment) Segment {
    std::byte* block() noexcept {
      return reinterpret_cast<std::byte*>(this + 1);
    }

    SegmentChain* chain;
    std::size_t
        block_bytes;  // Less than the chain's, while the queue is young.
    typename Reserved::Entry* reserved = nullptr;
    arch::Atomic<Segment*, Backend> next = nullptr;  // Itself: never any.
    arch::Atomic<Word, Backend> holders = 2;  // Ends yet to pass, less unpins.
  };

  struct Unpin {
    void operator()(Segment* segment) const noexcept {
      drop(segment, 0 - kPin);
    }
  };
  using Pin = std::unique_ptr<Segment, Unpin>;

  class alignas(arch::kPadding) End {
   public:
    explicit End(Segment* first) : word_(to_word(first)), pointer_(first) {}

    Pin pin() noexcept {
      // Pairs with move_on(): the segment has been set up.
      return Pin(to_segment(word_.fetch_add(kPin, arch::acquire)));
    }

    // `from` must be pinned. Does nothing if another thread has already moved
    // it.
    void move_on(Segment* from, Segment* to) noexcept {
      for (Word word = word_.load(arch::relaxed); to_segment(word) == from;) {
        // Passes on what was acquired from `next`. Pairs with pin().
        if (word_.compare_exchange_strong(word, to_word(to), arch::release,
                                          arch::relaxed)) {
          update_pointer();
          return drop(from, word - to_word(from) - 1);
        }
      }
    }

    // It may be followed only when no other thread is left.
    Segment* segment() const noexcept {
      return to_segment(word_.load(arch::relaxed));
    }

   private:
    // Another thread may move the end again meanwhile, and get there first.
    void update_pointer() noexcept {
      Segment* current = segment();
      while (pointer_.exchange(current, arch::relaxed) != current)
        current = segment();
    }

    arch::Atomic<Word, Backend> word_;
    // For leak checkers, which do not take the word for a pointer.
    arch::Atomic<Segment*, arch::StdBackend> pointer_;
  };

  SegmentChain(std::size_t first_bytes, std::size_t block_bytes,
               MemoryResource* memory)
      : block_bytes_(block_bytes),
        memory_(memory),
        reserve_(sizeof(Segment) + block_bytes, memory, check_address),
        head(allocate(first_bytes)),
        tail(head.segment()) {}
  SegmentChain(const SegmentChain&) = delete;
  SegmentChain& operator=(const SegmentChain&) = delete;

  ~SegmentChain() {
    for (End* end : {&head, &tail}) {
      for (Pin pin = end->pin(); pin; pin = end->pin()) {
        end->move_on(pin.get(), successor(pin.get()));
      }
    }
    free_all(spares_.load(arch::relaxed));
  }

  static Segment* successor(Segment* segment) noexcept {
    // Pairs with link(): the successor has been set up, and this one sealed.
    Segment* const next = segment->next.load(arch::acquire);
    return next == segment ? nullptr : next;
  }

  // Fails if `last` is no longer last. Linking it to itself ends the chain.
  static bool link(Segment* last, Segment* next) noexcept {
    Segment* none = nullptr;
    // Pairs with successor().
    return last->next.compare_exchange_strong(none, next, arch::release,
                                              arch::relaxed);
  }

  void reserve(std::size_t segments) {
    require(
        segments <= std::size_t{std::numeric_limits<std::ptrdiff_t>::max()} /
                        (sizeof(Segment) + block_bytes_),
        "acqrel: reserve() is too large: its size in bytes would overflow");
    reserve_.set_aside(segments);
  }
  Reserved& reserved() noexcept { return reserve_; }

  // From now on only trim() frees, since a real-time thread may be the last to
  // leave a segment.
  void keep_spares() noexcept {
    if (!keeps_spares_.load(arch::relaxed))
      keeps_spares_.store(true, arch::relaxed);
  }

  // Frees all the spare segments but one.
  void trim() noexcept {
    Segment* const first = take_spares();
    if (first == nullptr) return;
    free_all(first->next.exchange(nullptr, arch::relaxed));
    add_spares(first);
  }

  // A segment that is not yet linked, or null if only allocate() can give one.
  Segment* take() noexcept {
    if (auto* const entry = reserve_.take())
      return ::new (entry->memory()) Segment{this, block_bytes_, entry};
    Segment* const spare = take_spares();
    if (spare == nullptr) return nullptr;
    if (Segment* const rest = spare->next.load(arch::relaxed)) add_spares(rest);
    const std::size_t block_bytes = spare->block_bytes;
    return ::new (spare) Segment{this, block_bytes};
  }

  Segment* allocate(std::size_t block_bytes) {
    Block<Alignment> block =
        allocate_block<Alignment>(sizeof(Segment) + block_bytes, memory_);
    check_address(block.get());
    return ::new (block.release()) Segment{this, block_bytes};
  }

  void recycle(Segment* segment) noexcept {
    if (segment->reserved != nullptr)
      return reserve_.give_back(segment->reserved);
    segment->next.store(nullptr, arch::relaxed);
    // The queue has outgrown a small one.
    if (segment->block_bytes != block_bytes_ &&
        !keeps_spares_.load(arch::relaxed))
      return free_all(segment);
    add_spares(segment);
  }

 private:
  // Takes the whole list, so there is no ABA problem.
  Segment* take_spares() noexcept {
    // Pairs with add_spares(): everyone has finished with their last lives.
    return spares_.exchange(nullptr, arch::acquire);
  }

  // One is always kept, so that a steady backlog does not call the allocator.
  void add_spares(Segment* first) noexcept {
    Segment* last = first;
    Segment* others = nullptr;
    Segment* linked = nullptr;
    // Pairs with take_spares().
    while (!spares_.compare_exchange_strong(others, first, arch::release,
                                            arch::relaxed)) {
      if (linked == nullptr && !keeps_spares_.load(arch::relaxed))
        return free_all(first);
      while (last->next.load(arch::relaxed) != linked)
        last = last->next.load(arch::relaxed);
      last->next.store(others, arch::relaxed);
      linked = others;
    }
  }

  static void check_address(const void* segment) {
    require(to_word(segment) < kPin,
            "acqrel: UnboundedQueue needs heap addresses of 48 bits");
  }
  static Word to_word(const void* segment) noexcept {
    return reinterpret_cast<std::uintptr_t>(segment) >> kZeroBits;
  }
  static Segment* to_segment(Word word) noexcept {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return reinterpret_cast<Segment*>(to_size(word % kPin << kZeroBits));
  }

  static void drop(Segment* segment, Word change) noexcept {
    // Pairs with itself: the last to leave does so after all the others.
    if (segment->holders.fetch_add(change, arch::acq_rel) + change == 0) {
      segment->chain->recycle(segment);
    }
  }

  void free_all(Segment* first) const noexcept {
    while (first != nullptr) {
      const std::size_t bytes = sizeof(Segment) + first->block_bytes;
      arch::internal::Machine<Backend>::free(
          std::exchange(first, first->next.load(arch::relaxed)), bytes,
          Alignment, memory_);
    }
  }

  std::size_t block_bytes_;
  MemoryResource* memory_;
  Reserved reserve_;
  arch::Atomic<Segment*, Backend> spares_ = nullptr;  // Linked by `next`.
  arch::Atomic<bool, Backend> keeps_spares_ = false;

 public:
  End head;
  End tail;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_UNBOUNDED_SEGMENT_CHAIN_H_
