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
  internal::Reserve<Backend, 8> reserve(8, nullptr, [](const void*) {});
  const auto borrow = [&] {
    auto* const entry = reserve.take();
    if (entry == nullptr) return;
    will_write(entry->memory(), 8);
    reserve.give_back(entry);
  };
  in_parallel({[&] { reserve.set_aside(1); }, borrow, borrow});
}

// No more than three items are ever queued, wherever the other threads stall.
void reserved_room_is_there() {
  Unbounded queue(1);
  queue.reserve(3);
  const auto push_and_pop = [&] {
    auto out = queue.producer();
    auto in = queue.consumer();
    for (int round = 0; round < 3; ++round) {
      expect(out.try_push_no_alloc(round).has_value());
      in.pop();
    }
  };
  in_parallel({push_and_pop, push_and_pop, push_and_pop});
}

// Segments beyond the reserve are kept, used again and freed, all at once.
void spare_segments() {
  Unbounded queue(1);
  auto out = queue.producer();
  out.push_many(std::array{1, 2, 3, 4});
  expect(out.try_push_no_alloc(5) == Status::full);
  in_parallel({[&] { out.push_many(std::array{5, 6}); },
               [&] {
                 for (const int item : {1, 2, 3, 4, 5, 6})
                   expect(queue.consumer().pop().value() == item);
               },
               [&] { queue.reserve(0); }});
}

const Scenarios kUnbounded(
    "unbounded",
    {
        {"grows and shrinks", preemptions(1), stream<Unbounded, 1, 3>},
        {"reuses segments", seeded(10'000), stream<Unbounded, 1, 6>},
        {"bulk", seeded(10'000), bulk<Unbounded>},
        {"reserved segments", seeded(3'000), reserved_segments},
        {"the reserve is shared", preemptions(2), reserve_is_shared},
        {"reserved room is there", seeded(1'000), reserved_room_is_there},
        {"spare segments", seeded(2'000), spare_segments},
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
