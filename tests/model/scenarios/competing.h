// Scenarios in which two handles compete on one side.

#ifndef ACQREL_TESTS_MODEL_SCENARIOS_COMPETING_H_
#define ACQREL_TESTS_MODEL_SCENARIOS_COMPETING_H_

#include <algorithm>
#include <array>
#include <vector>

#include "acqrel/queue/internal/waiting/event_count.h"
#include "acqrel/queue/internal/waiting/queue_state.h"
#include "acqrel/queue/internal/waiting/sleeper.h"
#include "acqrel/queue/result.h"
#include "tests/model/scenarios/scenario.h"

namespace acqrel::model {

template <typename Queue, std::size_t Capacity>
void two_producers() {
  Queue queue(Capacity);
  std::vector<int> got;
  in_parallel({[&] { queue.producer().push_many(std::array{1, 2}); },
               [&] { queue.producer().push(3); },
               [&] {
                 auto in = queue.consumer();
                 while (got.size() < 3) got.push_back(in.pop().value());
               }});
  expect(std::erase(got, 3) == 1 && got == std::vector{1, 2});
}

// With sleeping queues, this also needs each woken consumer to wake the next.
template <typename Queue, std::size_t Capacity>
void two_consumers() {
  Queue queue(Capacity);
  std::array<int, 2> got{};
  in_parallel({[&] { queue.producer().push_many(std::array{1, 2}); },
               [&] { got[0] = queue.consumer().pop().value(); },
               [&] { got[1] = queue.consumer().pop().value(); }});
  expect(got[0] * got[1] == 2);
}

// Two handles race for slots that have been used before. No call waits.
template <typename Queue>
void two_try_to_push() {
  Queue queue(2);
  auto in = queue.consumer();
  std::array outs{queue.producer(), queue.producer()};
  outs[0].push(0), in.pop();
  in_parallel({[&] { expect(!!outs[0].try_push(1)); },
               [&] { expect(!!outs[1].try_push(2)); }});
  expect(in.try_pop().value() * in.try_pop().value() == 2);
}

template <typename Queue>
void two_try_to_pop() {
  Queue queue(2);
  auto out = queue.producer();
  std::array ins{queue.consumer(), queue.consumer()};
  out.push(0), ins[0].pop(), out.push(1), out.push(2);
  std::array<int, 2> got{};
  in_parallel({[&] { got[0] = ins[0].try_pop().value(); },
               [&] { got[1] = ins[1].try_pop().value(); }});
  expect(got[0] * got[1] == 2);
}

template <typename Queue>
void two_of_each() {
  Queue queue(1);
  std::array<int, 2> got{};
  in_parallel({[&] { queue.producer().push(1); },
               [&] { queue.producer().push(2); },
               [&] { got[0] = queue.consumer().pop().value(); },
               [&] { got[1] = queue.consumer().pop().value(); }});
  expect(got[0] * got[1] == 2);
}

template <typename Queue>
void close_wakes_both() {
  Queue queue(1);
  const auto wait = [&] { expect(queue.consumer().pop() == Status::closed); };
  in_parallel({[&] { queue.close(); }, wait, wait});
}

// Once a push is known to have finished, a pop is never told `empty`.
template <typename Queue, std::size_t Others = 1>
void never_falsely_empty() {
  Queue queue(4);
  arch::Atomic<bool, Backend> pushed;
  std::vector<std::function<void()>> threads(Others,
                                             [&] { queue.producer().push(1); });
  threads.emplace_back([&] {
    queue.producer().push(2);
    pushed.store(true, arch::release);
  });
  threads.emplace_back([&] {
    if (pushed.load(arch::acquire))
      expect(queue.consumer().try_pop() != Status::empty);
  });
  in_parallel(threads);
}

// The same for a pop that has finished, and `full`.
template <typename Queue>
void never_falsely_full() {
  Queue queue(2);
  queue.producer().push_many(std::array{1, 2});
  arch::Atomic<bool, Backend> popped;
  in_parallel({[&] { queue.consumer().pop(); },
               [&] {
                 queue.consumer().pop();
                 popped.store(true, arch::release);
               },
               [&] {
                 if (popped.load(arch::acquire))
                   expect(queue.producer().try_push(3) != Status::full);
               }});
}

// Each item comes out once, by a pop or as the one that a force_push drops.
template <typename Queue, std::size_t Capacity, bool Closes, int Forcers = 1>
void force_push_races() {
  Queue queue(Capacity);
  int owed = 0;
  for (auto out = queue.producer(); out.try_push(1);) ++owed;
  const auto force = [&] {
    if (const auto dropped = queue.producer().force_push(10))
      owed += 10 - dropped->value_or(0);
  };
  const auto drain = [&] {
    auto in = queue.consumer();
    while (const auto item = Closes ? in.pop() : in.try_pop()) owed -= *item;
  };
  std::vector<std::function<void()>> threads(Forcers, force);
  threads.emplace_back([&] {
    if (Closes) queue.close();
    drain();
  });
  in_parallel(threads);
  if (!Closes) drain();
  expect(owed == 0);
}

// Throws from its constructor if it is given 0, and from one chosen move.
struct ThrowsOnMove {
  struct Thrown {};
  static inline int throws_when_moved = 0;

  explicit ThrowsOnMove(int number) : value(number) {
    if (number == 0) throw Thrown{};
  }
  // NOLINTNEXTLINE(performance-noexcept-move-constructor)
  ThrowsOnMove(ThrowsOnMove&& other) : value(other.value) {
    will_write(&other, sizeof(other));
    if (value != throws_when_moved) return;
    throws_when_moved = 0;
    throw Thrown{};
  }

  int value;
};

template <typename Queue, std::size_t Capacity>
void constructor_throws() {
  Queue queue(Capacity);
  ThrowsOnMove::throws_when_moved = 0;
  in_parallel({[&] {
                 try {
                   queue.producer().emplace(0);
                 } catch (const ThrowsOnMove::Thrown&) {
                   return;
                 }
                 expect(false);
               },
               [&] {
                 for (const int item : {1, 2}) queue.producer().emplace(item);
               },
               [&] {
                 for (const int item : {1, 2})
                   expect(queue.consumer().pop()->value == item);
               }});
  expect(queue.size() == 0 && queue.consumer().try_pop() == Status::empty);
}

template <typename Queue, std::size_t Capacity>
void move_throws() {
  Queue queue(Capacity);
  ThrowsOnMove::throws_when_moved = 1;
  for (const int item : {1, 2}) queue.producer().emplace(item);
  int sum = 0;
  const auto pop_one = [&] {
    for (bool done = false; !done;) {
      try {
        const int item = queue.consumer().pop()->value;
        sum += item;
        done = true;
      } catch (const ThrowsOnMove::Thrown&) {
        continue;
      }
    }
  };
  in_parallel({pop_one, pop_one});
  expect(sum == 3 && queue.size() == 0);
}

// One consumer's pop throws. Item 1 is then still to be had, so nobody who has
// not got it may be told that nothing is left.
template <typename Queue, bool Closes>
void item_comes_back() {
  Queue queue(2);
  ThrowsOnMove::throws_when_moved = 1;
  auto out = queue.producer();
  out.emplace(1);
  int taken = 0;
  Status told{};
  const auto pop = [&](Status& status) {
    try {
      auto in = queue.consumer();
      const auto item = Closes ? in.pop() : in.try_pop();
      if (item) taken += item->value;
      status = item.error();
    } catch (const ThrowsOnMove::Thrown&) {
      status = {};
    }
  };
  Status ignored{};
  in_parallel({[&] { pop(ignored); },
               [&] {
                 out.emplace(2);
                 if (Closes) queue.close();
                 pop(ignored);
               },
               [&] { pop(told); }});
  expect((told != Status::empty && told != Status::closed) || taken % 2 == 1);
}

// Both pushes throw, the first behind the second's claim, and leave a hole.
template <template <typename, typename, typename> typename Queue,
          std::size_t Capacity>
void closed_with_a_hole() {
  struct Nested {
    explicit Nested(const std::function<void()>& body) { body(); }
    Nested(const Nested&) {
    }  // NOLINT(modernize-use-equals-default): it may throw.
  };
  Queue<Nested, SleepWait, Backend> queue(Capacity);
  const auto fail_after = [&](const std::function<void()>& first) {
    try {
      queue.producer().emplace([&] { first(), throw ThrowsOnMove::Thrown{}; });
    } catch (const ThrowsOnMove::Thrown&) {
      return;
    }
  };
  fail_after([&] { fail_after([&] { queue.close(); }); });
  const auto drain = [&] { expect(queue.consumer().pop() == Status::closed); };
  in_parallel({drain, drain});
}

// The first consumer to wake stops until the other has woken too.
template <bool Closes>
void sleeper_stalls() {
  using Event = internal::EventCount<Backend>;
  internal::QueueState<Backend> state(internal::Scope::process,
                                      internal::Wakes::one);
  const Event event = state.not_empty();
  arch::Atomic<int, Backend> items;
  RelaxedFlag served;
  bool is_first = true;
  const auto consume = [&] {
    Event::Sleeper sleeper(event);
    for (;;) {
      sleeper.arm();
      if (items.load(arch::relaxed) != 0) break;
      sleeper.sleep(std::chrono::nanoseconds::max());
    }
    std::exchange(is_first, false) ? served.wait() : served.set();
  };
  in_parallel({[&] {
                 items.store(1, arch::relaxed), event.notify();
                 Closes ? event.notify_all() : event.notify();
               },
               consume, consume});
}

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_SCENARIOS_COMPETING_H_
