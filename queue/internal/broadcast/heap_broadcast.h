// A broadcast ring on the heap, and the way to subscribe to it.

#ifndef ACQREL_QUEUE_INTERNAL_BROADCAST_HEAP_BROADCAST_H_
#define ACQREL_QUEUE_INTERNAL_BROADCAST_HEAP_BROADCAST_H_

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <utility>

#include "acqrel/queue/internal/broadcast/subscriber.h"
#include "acqrel/queue/internal/handles/heap_queue.h"

namespace acqrel::internal {

template <Kind K, typename Ring, typename Wait>
class HeapBroadcast
    : public HeapQueue<
          QueueTraits<K, Ring, Wait, BasicProducer, BasicSubscriber>> {
 public:
  HeapBroadcast(std::size_t capacity, std::size_t max_consumers,
                StartAt start = {})
      : HeapBroadcast::HeapQueue({capacity, max_consumers}, start, nullptr) {}
  HeapBroadcast(std::size_t capacity, std::size_t max_consumers,
                MemoryResource* memory)
      : HeapBroadcast::HeapQueue({capacity, max_consumers}, {},
                                 checked_memory(memory)) {}

  std::size_t max_consumers() const noexcept {
    return this->ring().subscriptions().size();
  }

 protected:
  using SubscriberBase = BasicSubscriber<typename Ring::Reader, Wait,
                                         std::unique_ptr<Membership<Ring>>>;

  SubscriberBase join(std::initializer_list<const Membership<Ring>*> upstream) {
    auto membership = std::make_unique<Membership<Ring>>(
        this->ring(), upstream,
        this->lifetime().consumers.take(
            static_cast<std::uint32_t>(max_consumers()),
            "acqrel: this queue already has max_consumers subscribers"));
    take_lowest_free<typename Ring::Backend>(
        max_consumers(),
        [&](std::size_t id) { return membership->try_join(id); });
    const auto reader = membership->reader();
    return {std::move(membership), reader};
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_BROADCAST_HEAP_BROADCAST_H_
