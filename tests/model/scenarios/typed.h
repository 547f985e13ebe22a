// Scenarios with one producer and one consumer, for every typed queue.

#ifndef ACQREL_TESTS_MODEL_SCENARIOS_TYPED_H_
#define ACQREL_TESTS_MODEL_SCENARIOS_TYPED_H_

#include <array>
#include <chrono>
#include <numeric>
#include <span>

#include "acqrel/queue/result.h"
#include "tests/model/scenarios/scenario.h"

namespace acqrel::model {

// Has a destructor, so the consumer also writes to the slot.
struct Owned {
  Owned(int number) : value(number) {}  // NOLINT(google-explicit-constructor)
  Owned(const Owned&) = default;
  Owned& operator=(const Owned&) = default;
  ~Owned() { value = 0; }
  bool operator==(const Owned&) const = default;

  int value;
};

template <typename Queue, std::size_t Capacity, int Items>
void stream() {
  Queue queue(Capacity);
  auto out = queue.producer();
  auto in = queue.consumer();
  in_parallel({[&] {
                 for (int i = 1; i <= Items; ++i) expect(!!out.push(i));
               },
               [&] {
                 for (int i = 1; i <= Items; ++i) expect(in.pop().value() == i);
               }});
  expect(queue.size() == 0);
}

// No call waits, so the search is finite without help.
template <typename Queue, std::size_t Capacity, int Tries>
void tries() {
  Queue queue(Capacity);
  auto out = queue.producer();
  auto in = queue.consumer();
  int pushed = 0;
  int popped = 0;
  in_parallel({[&] {
                 for (int i = 0; i < Tries; ++i) {
                   if (out.try_push(pushed + 1)) ++pushed;
                 }
               },
               [&] {
                 for (int i = 0; i < Tries; ++i) {
                   if (const auto item = in.try_pop())
                     expect(*item == ++popped);
                 }
               }});
  expect(queue.size() == static_cast<std::size_t>(pushed - popped));
}

template <typename Queue>
void bulk() {
  Queue queue(2);
  in_parallel({[&] {
                 auto out = queue.producer();
                 out.push(1);  // So that later copies straddle the end.
                 expect(out.push_many(std::array{2, 3, 4, 5}).value() == 4);
               },
               [&] {
                 auto in = queue.consumer();
                 std::array<int, 2> items{};
                 for (int next = 1; next <= 5;) {
                   for (const int item :
                        std::span(items.data(), in.pop_many(items).value())) {
                     expect(item == next++);
                   }
                 }
               }});
}

template <typename Queue>
void close_after_push() {
  Queue queue(1);
  auto out = queue.producer();
  auto in = queue.consumer();
  in_parallel({[&] {
                 out.push(1);
                 queue.close();
               },
               [&] {
                 expect(in.pop().value_or(0) == 1);
                 expect(in.pop() == Status::closed);
               }});
}

// `Strict`: nothing may arrive after a consumer has seen `closed`.
template <typename Queue, bool Strict>
void close_races() {
  Queue queue(1);
  auto out = queue.producer();
  auto in = queue.consumer();
  int pushed = 0;
  int popped = 0;
  in_parallel({[&] {
                 while (pushed < 2 && out.push(pushed + 1)) ++pushed;
               },
               [&] {
                 while (const auto item = in.pop()) expect(*item == ++popped);
               },
               [&] { queue.close(); }});
  while (const auto item = in.try_pop()) expect(!Strict && *item == ++popped);
  expect(popped == pushed);
}

template <typename Queue>
void timeouts() {
  Queue queue(1);
  auto out = queue.producer();
  auto in = queue.consumer();
  int pushed = 1;
  int popped = 0;
  out.push(1);
  in_parallel({[&] {
                 const auto result = out.try_push_for(2, 2 * kTick);
                 expect(result || result == Status::timeout);
                 if (result) ++pushed;
               },
               [&] {
                 for (int i = 0; i < 2; ++i) {
                   const auto item = in.try_pop_for(2 * kTick);
                   expect(item ? *item == ++popped : item == Status::timeout);
                 }
               }});
  expect(queue.size() == static_cast<std::size_t>(pushed - popped));
}

// Nothing but the queue orders the second handle after the first.
template <typename Queue>
void producer_passed_on() {
  Queue queue(2);
  RelaxedFlag dropped;
  in_parallel({[&] {
                 queue.producer().push(1);
                 dropped.set();
               },
               [&] {
                 dropped.wait();
                 queue.producer().push(2);
               }});
  for (const int item : {1, 2}) {
    expect(queue.consumer().try_pop().value_or(0) == item);
  }
}

template <typename Queue>
void consumer_passed_on() {
  Queue queue(2);
  RelaxedFlag dropped;
  queue.producer().push_many(std::array{1, 2});
  in_parallel({[&] {
                 expect(queue.consumer().pop().value() == 1);
                 dropped.set();
               },
               [&] {
                 dropped.wait();
                 expect(queue.consumer().pop().value() == 2);
               },
               [&] { queue.producer().push(3); }});
}

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_SCENARIOS_TYPED_H_
