// Any bounded structure, in POSIX shared memory. Include its header too.
//
//   using Orders = acqrel::Shared<acqrel::SpscQueue<Order>>;
//   auto orders = Orders::create("/orders", 1024);
//   auto out = orders->producer();
//
// It runs the same algorithm over a different region. The operations are in
// internal/shared/shared_base.h, shared_ring.h and shared_seqlock.h.

#ifndef ACQREL_QUEUE_SHARED_H_
#define ACQREL_QUEUE_SHARED_H_

#include "acqrel/queue/error.h"
#include "acqrel/queue/internal/shared/shared_ring.h"
#include "acqrel/queue/internal/shared/shared_seqlock.h"
#include "acqrel/queue/result.h"

namespace acqrel {

template <typename T, typename Reader, typename Backend>
class Seqlock;

template <typename Structure>
class Shared {
  static_assert(sizeof(Structure) == 0,
                "Shared needs one of acqrel's bounded structures");
};

template <typename Structure>
  requires(Structure::InternalPlan::kKind != internal::Kind::broadcast)
class Shared<Structure>
    : public internal::SharedQueue<Shared<Structure>,
                                   typename Structure::InternalPlan> {
 public:
  using Shared::SharedQueue::SharedQueue;
};

template <typename Structure>
  requires(Structure::InternalPlan::kKind == internal::Kind::broadcast)
class Shared<Structure>
    : public internal::SharedBroadcast<Shared<Structure>,
                                       typename Structure::InternalPlan> {
 public:
  using Shared::SharedBroadcast::SharedBroadcast;
};

template <typename T, typename Reader, typename Backend>
class Shared<Seqlock<T, Reader, Backend>>
    : public internal::SharedSeqlock<Shared<Seqlock<T, Reader, Backend>>, T,
                                     Reader, Backend> {
 public:
  using Shared::SharedSeqlock::SharedSeqlock;
};

}  // namespace acqrel

#endif  // ACQREL_QUEUE_SHARED_H_
