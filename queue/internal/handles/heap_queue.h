// A ring on the heap, and the handles to it.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_HEAP_QUEUE_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_HEAP_QUEUE_H_

#include <cstddef>
#include <memory>
#include <type_traits>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/handles/lifetime.h"
#include "acqrel/queue/internal/handles/traits.h"
#include "acqrel/queue/internal/storage/block.h"

namespace acqrel::internal {

inline constexpr const char* kSecondConsumer =
    "acqrel: this queue already has a live consumer handle";

template <typename Q>
class Disposal;

template <typename Traits>
class HeapQueue {
  using Ring = typename Traits::Ring;
  using Backend = typename Ring::Backend;
  using Layout = typename Ring::Layout;
  static constexpr bool kManyProducers = has_many_producers(Traits::kKind);
  static constexpr bool kManyConsumers = has_many_consumers(Traits::kKind);
  template <bool Many>
  using Lease = std::conditional_t<Many, CopyableLease<Backend>,
                                   typename HandleCount<Backend>::Lease>;

 public:
  using InternalTraits = Traits;  // For Shared.
  using value_type = typename Ring::value_type;

  // The capacity is rounded up to a power of two.
  explicit HeapQueue(std::size_t capacity, StartAt start = {})
      : HeapQueue({capacity}, start, nullptr) {}
  HeapQueue(std::size_t capacity, MemoryResource* memory)
      : HeapQueue({capacity}, {}, checked_memory(memory)) {}
  HeapQueue(const HeapQueue&) = delete;
  HeapQueue& operator=(const HeapQueue&) = delete;

  void close() noexcept { lifetime_.close(ring_); }
  bool is_closed() const noexcept { return ring_.state().is_closed(); }
  std::size_t capacity() const noexcept { return ring_.capacity(); }
  std::size_t size() const noexcept { return ring_.size(); }

 protected:
  using ProducerBase =
      typename Traits::template Producer<Lease<kManyProducers>>;
  using ConsumerBase =
      typename Traits::template Consumer<Lease<kManyConsumers>>;

  HeapQueue(Shape shape, StartAt start, MemoryResource* memory)
      : block_(allocate_block<Layout::kAlignment>(
            Layout::bytes(checked_shape<Layout>(shape)), memory)),
        ring_(block_.get(), Layout::rounded(shape)) {
    ring_.create(start.index, Scope::process);
    if constexpr (Traits::Wait::kSleeps)
      arch::internal::Machine<Backend>::prepare_fences();
  }
  ~HeapQueue() {
    const Ending ending = lifetime_.end();
    if (ending.destroys_items) ring_.destroy();
    std::destroy_at(&ring_.state());
    if (!ending.frees_memory) keep_for_ever(block_.release());
  }

  // Braces, so that the lease is taken before the side reads its index.
  ProducerBase make_producer() const {
    return {take<kManyProducers>(
                lifetime_.producers,
                "acqrel: this queue already has a live producer handle"),
            typename Ring::Writer(ring_)};
  }
  auto make_consumer(auto... start) const {
    return ConsumerBase{
        take<kManyConsumers>(lifetime_.consumers, kSecondConsumer),
        typename Ring::Reader(ring_, start...)};
  }

  const Ring& ring() const noexcept { return ring_; }
  Lifetime<Backend>& lifetime() const noexcept { return lifetime_; }

 private:
  template <typename Q>
  friend class Disposal;  // Of a channel's items, for which it needs ring().

  template <bool Many>
  static Lease<Many> take(HandleCount<Backend>& count,
                          const char* cause_if_taken) {
    if constexpr (Many) {
      return Lease<Many>(count);
    } else {
      return count.take(1, cause_if_taken);
    }
  }

  Block<Layout::kAlignment> block_;
  Ring ring_;
  mutable Lifetime<Backend> lifetime_;
  ItemAlignment<alignof(value_type)> alignment_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_HEAP_QUEUE_H_
