#include <array>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/lock_free_stack.h"
#include "tests/model/scenarios/competing.h"
#include "tests/model/scenarios/typed.h"

namespace acqrel::model {
namespace {

using Fifo = LockFreeQueue<int, SleepWait, Backend>;
using Lifo = LockFreeStack<int, SleepWait, Backend>;
using SpinningFifo = LockFreeQueue<int, SpinWait, Backend>;
using SpinningLifo = LockFreeStack<int, SpinWait, Backend>;

// One thread pushes before each pop, so there is always an item for the other.
template <typename Queue>
void always_holds_an_item() {
  Queue queue(4);
  queue.producer().push(1);
  in_parallel({[&] {
                 queue.producer().push(2);
                 expect(!!queue.consumer().try_pop());
               },
               [&] { expect(!!queue.consumer().try_pop()); }});
}

// Each thread pushes and pops, so that slots come round while others are
// part-way through a call. That is ABA for a stack, and an unsafe entry for a
// ring.
template <typename Queue, std::size_t Capacity, std::size_t Threads, int Rounds>
void slots_come_round() {
  Queue queue(Capacity);
  int next = 1;
  int balance = 0;
  in_parallel(std::vector<std::function<void()>>(Threads, [&] {
    auto out = queue.producer();
    auto in = queue.consumer();
    for (int round = 0; round < Rounds; ++round) {
      if (const int item = next *= 2; out.try_push(item)) balance += item;
      if (const auto item = in.try_pop()) balance -= *item;
    }
  }));
  while (const auto item = queue.consumer().try_pop()) balance -= *item;
  expect(balance == 0);
  expect(
      queue.producer().try_push_many(std::array<int, Capacity + 1>{}).value() ==
      Capacity);
}

// A pop stands still with ticket 0 while the ring goes round. Another passes
// that entry a lap later, so the push that comes late for it must not use it.
void a_late_push_meets_an_unsafe_entry() {
  using Ring = internal::IndexRing<Backend>;
  constexpr auto kNever = internal::Pause::never;
  internal::IndexRingCursors<Backend> cursors;
  std::array<Ring::Entry, 4> entries;
  Ring ring(cursors, entries.data(), 2);
  ring.create(0, 1);
  cursors.head.store(2, arch::relaxed);  // That pop's ticket.
  for (int i = 0; i < 3; ++i) {
    ring.push(1, kNever);
    ring.pop(kNever);
  }
  int found = 0;
  in_parallel({[&] { ring.push(1, kNever); },
               [&] { found += ring.pop(kNever) ? 1 : 0; },
               [&] {
                 entries[0].fetch_or(2, arch::relaxed);
               }});  // It goes on, and leaves the entry vacant.
  found += ring.pop(kNever) ? 1 : 0;
  expect(found == 1);
}

// A push that uses its argument up is either refused first, or delivered.
template <typename Queue>
void close_races_a_conversion() {
  struct Spent {
    // NOLINTNEXTLINE(google-explicit-constructor)
    operator int() && { return *std::exchange(value, nullptr); }
    std::unique_ptr<int> value = std::make_unique<int>(1);
  };
  Queue queue(2);
  int pushed = 0;
  int popped = 0;
  const auto push = [&] {
    Spent item;
    if (queue.producer().push(std::move(item)))
      ++pushed;
    else
      expect(item.value != nullptr);  // NOLINT(bugprone-use-after-move)
  };
  in_parallel({push, push, [&] {
                 queue.close();
                 while (queue.consumer().pop()) ++popped;
               }});
  expect(popped == pushed);
}

const Scenarios kFifo(
    "lock-free queue",
    {
        {"one slot", preemptions(3), tries<SpinningFifo, 1, 2>},
        {"three laps", preemptions(1), stream<Fifo, 1, 6>},
        {"a stream", seeded(5'000), stream<Fifo, 2, 5>},
        {"two producers", seeded(10'000), two_producers<Fifo, 2>},
        {"two of each", seeded(10'000), two_of_each<Fifo>},
        {"never falsely empty", preemptions(1),
         never_falsely_empty<SpinningFifo>},
        {"always holds an item", preemptions(2),
         always_holds_an_item<SpinningFifo>},
        {"slots come round", seeded(10'000),
         slots_come_round<SpinningFifo, 2, 3, 4>},
        {"more threads than slots", seeded(10'000),
         slots_come_round<SpinningFifo, 1, 4, 3>},
        {"an unsafe entry", preemptions(2), a_late_push_meets_an_unsafe_entry},
        {"force_push and close", seeded(10'000),
         force_push_races<Fifo, 1, true>},
        {"close races", preemptions(1), close_races<SpinningFifo, true>},
        {"close races, seeded", seeded(10'000), close_races<Fifo, true>},
        {"close races a conversion", seeded(5'000),
         close_races_a_conversion<Fifo>},
        {"timeouts", seeded(5'000), timeouts<Fifo>},
        {"constructor throws", seeded(5'000),
         constructor_throws<LockFreeQueue<ThrowsOnMove, SleepWait, Backend>,
                            1>},
        {"move throws", seeded(5'000),
         move_throws<LockFreeQueue<ThrowsOnMove, SleepWait, Backend>, 2>},
    });

const Scenarios kLifo(
    "lock-free stack",
    {
        {"one slot", preemptions(4), tries<SpinningLifo, 1, 2>},
        {"both sides sleep", preemptions(2), stream<Lifo, 1, 3>},
        {"two of each", seeded(10'000), two_of_each<Lifo>},
        {"always holds an item", preemptions(3),
         always_holds_an_item<SpinningLifo>},
        {"slots come round", preemptions(2),
         slots_come_round<SpinningLifo, 2, 2, 2>},
        {"slots come round among three", seeded(10'000),
         slots_come_round<SpinningLifo, 2, 3, 4>},
        {"close races a conversion", seeded(5'000),
         close_races_a_conversion<Lifo>},
        {"close after a push", preemptions(3), close_after_push<Lifo>},
        {"move throws", seeded(5'000),
         move_throws<LockFreeStack<ThrowsOnMove, SleepWait, Backend>, 2>},
    });

}  // namespace
}  // namespace acqrel::model
