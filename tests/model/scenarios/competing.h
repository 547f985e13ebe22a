// Scenarios in which two handles compete on one side.

#ifndef ACQREL_TESTS_MODEL_SCENARIOS_COMPETING_H_
#define ACQREL_TESTS_MODEL_SCENARIOS_COMPETING_H_

#include <algorithm>
#include <array>
#include <vector>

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
template <typename Queue>
void never_falsely_empty() {
  Queue queue(2);
  arch::Atomic<bool, Backend> pushed;
  in_parallel({[&] { queue.producer().push(1); },
               [&] {
                 queue.producer().push(2);
                 pushed.store(true, arch::release);
               },
               [&] {
                 if (pushed.load(arch::acquire))
                   expect(queue.consumer().try_pop() != Status::empty);
               }});
}

// Throws from its constructor if it is given 0, and from one chosen move.
struct Brittle {
  struct Broke {};
  static inline int breaks_when_moved = 0;

  explicit Brittle(int number) : value(number) {
    if (number == 0) throw Broke{};
  }
  // NOLINTNEXTLINE(performance-noexcept-move-constructor)
  Brittle(Brittle&& other) : value(other.value) {
    will_write(&other, sizeof(other));
    if (value != breaks_when_moved) return;
    breaks_when_moved = 0;
    throw Broke{};
  }

  int value;
};

template <typename Queue, std::size_t Capacity>
void constructor_throws() {
  Queue queue(Capacity);
  Brittle::breaks_when_moved = 0;
  in_parallel({[&] {
                 try {
                   queue.producer().emplace(0);
                 } catch (const Brittle::Broke&) {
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
  Brittle::breaks_when_moved = 1;
  for (const int item : {1, 2}) queue.producer().emplace(item);
  int sum = 0;
  const auto pop_one = [&] {
    for (bool done = false; !done;) {
      try {
        const int item = queue.consumer().pop()->value;
        sum += item;
        done = true;
      } catch (const Brittle::Broke&) {
        continue;
      }
    }
  };
  in_parallel({pop_one, pop_one});
  expect(sum == 3 && queue.size() == 0);
}

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_SCENARIOS_COMPETING_H_
