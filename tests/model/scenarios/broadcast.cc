#include <array>
#include <optional>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "tests/model/scenarios/collected.h"

namespace acqrel::model {
namespace {

using Queue = BroadcastQueue<int, SleepWait, Backend>;

void push_and_close(auto& queue, int items) {
  auto out = queue.producer();
  for (int item = 1; item <= items; ++item) out.push(item);
  queue.close();
}

void expect_all(Queue::Subscriber& in, int items) {
  for (int item = 1; item <= items; ++item) expect(in.pop().value() == item);
  expect(in.pop() == Status::closed);
}

void two_subscribers() {
  Queue queue(1, 2);
  std::array ins{queue.subscribe(), queue.subscribe()};
  in_parallel({[&] { push_and_close(queue, 2); },
               [&] { expect_all(ins[0], 2); }, [&] { expect_all(ins[1], 2); }});
}

void joins_under_traffic() {
  Queue queue(1, 1);
  in_parallel({[&] { push_and_close(queue, 3); },
               [&] {
                 auto in = queue.subscribe();
                 for (int last = 0; const auto item = in.pop();) {
                   expect(last == 0 || *item == last + 1);
                   last = *item;
                 }
                 expect(in.lag() == 0);
               }});
}

// The first leaves in the middle of a read, and another takes its place.
void place_passed_on() {
  Queue queue(1, 1);
  auto out = queue.producer();
  std::optional first = queue.subscribe();
  std::optional<Queue::Subscriber> second;
  RelaxedFlag left;
  out.push(1);
  in_parallel({[&] { (void)out.try_push(2); },
               [&] {
                 will_read(first->peek()->data(), sizeof(int));
                 first.reset();
                 left.set();
               },
               [&] {
                 left.wait();
                 try {
                   second = queue.subscribe();
                 } catch (const UsageError&) {
                   return;  // Nothing has told it that the place is free.
                 }
               }});
}

// There is room for both, so the count of handles does not order them.
void place_taken_as_it_is_left() {
  Queue queue(1, 2);
  auto out = queue.producer();
  std::optional first = queue.subscribe();
  std::optional<Queue::Subscriber> second;
  out.push(1);
  in_parallel({[&] { (void)out.try_push(2); },
               [&] {
                 will_read(first->peek()->data(), sizeof(int));
                 first.reset();
               },
               [&] { second = queue.subscribe(); }});
}

void a_joiner_never_fills_the_ring() {
  Queue queue(1, 1);
  auto out = queue.producer();
  std::optional<Queue::Subscriber> in;
  out.push(1);
  in_parallel(
      {[&] { expect(!!out.try_push(2)); }, [&] { in = queue.subscribe(); }});
}

// `full` means that the subscriber has a whole ring to read.
void full_only_once_joined() {
  Queue queue(1, 1);
  auto out = queue.producer();
  std::optional<Queue::Subscriber> in;
  Status status{};
  in_parallel({[&] {
                 for (int item = 0; item < 2 && status == Status{}; ++item)
                   status = out.try_push(item).error();
               },
               [&] { in = queue.subscribe(); }});
  expect(status != Status::full || in->lag() == 1);
}

// The second stage reads what the first wrote beside the queue.
template <bool FirstLeaves>
void pipeline() {
  Queue queue(1, 2);
  std::optional first = queue.subscribe();
  auto second = queue.subscribe_after(*first);
  int note = 0;
  in_parallel({[&] { push_and_close(queue, 1); },
               [&] {
                 expect(first->peek()->front() == 1);
                 will_write(&note, sizeof(note));
                 FirstLeaves ? first.reset() : void(first->release(1));
               },
               [&] {
                 expect_all(second, 1);
                 will_read(&note, sizeof(note));
               }});
}

template <bool Subscribed>
void collector_sleeps() {
  Queue queue(1, 1);
  auto collector = queue.collector();
  std::optional<Queue::Subscriber> in;
  if (Subscribed) in = queue.subscribe();
  in_parallel({[&] { push_and_close(queue, 2); }, [&] { collector.run(); },
               [&] {
                 if (Subscribed) expect_all(*in, 2);
               }});
}

const Scenarios kBroadcast(
    "broadcast",
    {
        {"two subscribers", preemptions(1), two_subscribers},
        {"joins under traffic", preemptions(2), joins_under_traffic},
        {"place taken as it is left", seeded(30'000),
         place_taken_as_it_is_left},
        {"place passed on", preemptions(2), place_passed_on},
        {"a joiner never fills the ring", preemptions(4),
         a_joiner_never_fills_the_ring},
        {"full only once joined", preemptions(3), full_only_once_joined},
        {"pipeline", preemptions(1), pipeline<false>},
        {"upstream leaves", preemptions(1), pipeline<true>},
        {"collected", preemptions(3), collected},
        {"collector sleeps", seeded(20'000), collector_sleeps<true>},
        {"collector alone", seeded(20'000), collector_sleeps<false>},
    });

using Pair = std::array<std::uint64_t, 2>;

template <std::size_t Capacity, std::uint64_t Items, std::size_t Batch>
void lossy() {
  LossyBroadcastQueue<Pair, SleepWait, Backend> queue(Capacity);
  auto out = queue.producer();
  auto in = queue.subscribe();
  std::uint64_t received = 0;
  in_parallel(
      {[&] {
         for (std::uint64_t item = 1; item <= Items; ++item)
           out.push({item, item});
         queue.close();
       },
       [&] {
         std::array<Pair, Batch> items{};
         for (auto count = in.pop_many(items); count != Status::closed;
              count = in.pop_many(items)) {
           expect(count || count == Status::lagged);
           for (const Pair& item : std::span(items).first(count.value_or(0U))) {
             expect(item[0] == item[1] && item[0] == ++received + in.missed());
           }
         }
       }});
  expect(received + in.missed() == Items);
}

const Scenarios kLossy("lossy",
                       {
                           {"one slot", preemptions(2), lossy<1, 2, 1>},
                           {"batches", seeded(30'000), lossy<2, 5, 2>},
                       });

}  // namespace
}  // namespace acqrel::model
