// A queue is destroyed by a thread that has seen it closed, while another is
// still inside close().

#include <optional>

#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/unbounded_queue.h"
#include "tests/model/scenarios/scenario.h"

namespace acqrel::model {

namespace {

// Lifetime and the ring, as a queue holds them, but in a block that the checker
// can watch being freed.
template <typename Ring>
struct Watched {
  using Machine = arch::internal::Machine<Backend>;

  Watched() { ring.create(0, internal::Scope::process); }
  void close() { lifetime.close(ring); }
  void destroy() {
    expect(lifetime.end().frees_memory);
    Machine::free(block, kBytes, Ring::Layout::kAlignment);
  }

  static constexpr std::size_t kBytes = Ring::Layout::bytes({1});
  std::byte* block =
      internal::allocate_block<Ring::Layout::kAlignment>(kBytes).release();
  Ring ring{block, {1}};
  internal::Lifetime<Backend> lifetime;
};

using SpscRing = internal::SpscRing<int, Backend>;
using MpmcRing =
    internal::StampedRing<int, Backend, internal::Many, internal::Many>;

void after_a_refused_push() {
  Watched<SpscRing> queue;
  in_parallel({[&] { queue.close(); },
               [&] {
                 while (!queue.ring.state().refuses_pushes()) relax();
                 queue.destroy();
               }});
}

void claim_until_refused(const MpmcRing& ring) {
  while (MpmcRing::Writer(ring).claim({1}, Pause::never) != Status::closed)
    relax();
}

void after_a_sealed_tail() {
  Watched<MpmcRing> queue;
  in_parallel({[&] { queue.close(); },
               [&] {
                 claim_until_refused(queue.ring);
                 queue.destroy();
               }});
}

// The real destructor, which here frees the last segment.
void unbounded() {
  std::optional<UnboundedQueue<int, SleepWait, Backend>> queue(std::in_place,
                                                               1);
  in_parallel({[closed = &*queue] { closed->close(); },
               [&] {
                 expect(queue->consumer().pop() == Status::closed);
                 queue.reset();
               }});
}

// A refused producer finishes a stalled close, and the owner hears of it from
// there. `relay` stands in for the state, which would be freed under the
// producer.
void closed_by_a_refused_producer() {
  Watched<MpmcRing> queue;
  internal::QueueState<Backend> relay(internal::Scope::process);
  in_parallel({[&] { queue.close(); },
               [&] {
                 claim_until_refused(queue.ring);
                 relay.finish_closing();
               },
               [&] {
                 while (!relay.is_closed()) relax();
                 queue.destroy();
               }});
}

const Scenarios kLifetime(
    "lifetime",
    {
        {"destroyed after a refused push", preemptions(3),
         after_a_refused_push},
        {"destroyed after a sealed tail", preemptions(3), after_a_sealed_tail},
        {"destroyed after a pop", preemptions(2), unbounded},
        {"closed by a refused producer", seeded(10'000),
         closed_by_a_refused_producer},
    });

}  // namespace

}  // namespace acqrel::model
