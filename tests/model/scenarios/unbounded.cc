// Segments have one or two slots here, so nearly every push links a new one.

#include "acqrel/queue/unbounded_queue.h"
#include "tests/model/scenarios/competing.h"
#include "tests/model/scenarios/typed.h"

namespace acqrel::model {
namespace {

using Unbounded = UnboundedQueue<int, SleepWait, Backend>;
using ThrowingUnbounded = UnboundedQueue<ThrowsOnMove, SleepWait, Backend>;

void size_while_segments_go() {
  Unbounded queue(1);
  queue.producer().push_many(std::array{1, 2, 3});
  in_parallel({[&] {
                 for (const int item : {1, 2, 3})
                   expect(queue.consumer().pop().value() == item);
               },
               [&] { expect(queue.size() <= 4); },
               [&] { queue.producer().push(4); }});
}

// Reserved segments go round while one thread adds to them.
void reserved_segments() {
  Unbounded queue(1);
  const auto push_and_pop = [&] {
    for (int round = 0; round < 2; ++round) {
      queue.producer().push_many(std::array{1, 2});
      for (int i = 0; i < 2; ++i) queue.consumer().pop();
    }
  };
  in_parallel({[&] { queue.reserve(1); }, push_and_pop, push_and_pop});
  expect(queue.size() == 0);
}

void reserve_is_shared() {
  internal::Reserve<Backend, 8> reserve(8, nullptr);
  const auto borrow = [&] {
    auto* const entry = reserve.take();
    if (entry == nullptr) return;
    will_write(entry->memory(), 8);
    reserve.give_back(entry);
  };
  in_parallel({[&] { reserve.grow_to(1, [](void*) {}); }, borrow, borrow});
}

const Scenarios kUnbounded(
    "unbounded",
    {
        {"grows and shrinks", preemptions(1), stream<Unbounded, 1, 3>},
        {"reuses segments", seeded(10'000), stream<Unbounded, 1, 6>},
        {"bulk", seeded(10'000), bulk<Unbounded>},
        {"reserved segments", seeded(3'000), reserved_segments},
        {"the reserve is shared", preemptions(2), reserve_is_shared},
        {"two producers", seeded(20'000), two_producers<Unbounded, 1>},
        {"two consumers", preemptions(1), two_consumers<Unbounded, 1>},
        {"two of each", seeded(20'000), two_of_each<Unbounded>},
        {"never falsely empty", preemptions(3), never_falsely_empty<Unbounded>},
        {"size while segments go", seeded(10'000), size_while_segments_go},
        {"close races", preemptions(1), close_races<Unbounded, true>},
        {"constructor throws", seeded(10'000),
         constructor_throws<ThrowingUnbounded, 2>},
        {"move throws", preemptions(1), move_throws<ThrowingUnbounded, 1>},
        {"move throws, seeded", seeded(20'000),
         move_throws<ThrowingUnbounded, 1>},
        {"not closed while an item can come back", seeded(10'000),
         item_comes_back<ThrowingUnbounded, true>},
        {"closed with a hole", seeded(10'000),
         closed_with_a_hole<UnboundedQueue, 1>},
    });

}  // namespace
}  // namespace acqrel::model
