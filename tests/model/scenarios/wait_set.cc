// A set against its members' peers, and the list through which they wake it.

#include <optional>

#include "acqrel/queue/internal/wait_set/basic_wait_set.h"
#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "tests/model/scenarios/stop_source.h"

namespace acqrel::model {
namespace {

using Set = internal::BasicWaitSet<Backend>;
using SpscMember = SpscQueue<int, SleepWait, Backend>;
using MpmcMember = MpmcQueue<int, SleepWait, Backend>;

std::size_t wait_in(Set& set) { return set.wait(internal::Forever{}).value(); }

// As an event loop does it.
std::size_t wait_on_descriptor(Set& set) {
  for (;; set.descriptor().sleep(std::chrono::nanoseconds::max())) {
    if (const auto ready = set.try_wait()) return *ready;
  }
}

template <auto Wait, int Items>
void one_member() {
  SpscMember queue(2);
  auto in = queue.consumer();
  Set set;
  set.add(in);
  in_parallel({[&] {
                 auto out = queue.producer();
                 for (int item = 1; item <= Items; ++item) out.push(item);
               },
               [&] {
                 for (int item = 1; item <= Items; ++item)
                   expect(Wait(set) == 0 && in.try_pop().value_or(0) == item);
               }});
}

// One queue gains an item and the other room, both after the set has parked.
template <auto Wait>
void a_consumer_and_a_producer() {
  SpscMember empty(1), full(1);
  auto in = empty.consumer();
  auto out = full.producer();
  out.push(1);
  Set set;
  set.add(in), set.add(out);
  expect(!set.try_wait());
  in_parallel({[&] { empty.producer().push(1); },
               [&] { full.consumer().pop(); },
               [&] {
                 for (int round = 0; round < 2; ++round)
                   expect(Wait(set) == 0 ? !!in.try_pop() : !!out.try_push(2));
               }});
}

// The second wait needs no heavy fence, if the first has left the event armed.
void close_wakes_a_set_again() {
  SpscMember queue(1);
  auto in = queue.consumer();
  Set set;
  set.add(in);
  expect(!set.try_wait());
  queue.producer().push(1);
  expect(set.try_wait() && in.try_pop());
  in_parallel(
      {[&] { queue.close(); }, [&] { expect(wait_on_descriptor(set) == 0); }});
}

void close_wakes_a_set() {
  MpmcMember queue(1);
  auto in = queue.consumer();
  Set set;
  set.add(in);
  in_parallel({[&] { queue.close(); },
               [&] {
                 expect(wait_on_descriptor(set) == 0 &&
                        in.try_pop() == Status::closed);
               }});
}

void stop_wakes_a_set() {
  SpscMember queue(1);
  auto in = queue.consumer();
  Set set;
  set.add(in);
  StopSource stop;
  const auto token = stop.token();
  in_parallel({[&] { stop.request_stop(); },
               [&] {
                 expect(set.wait(internal::UntilStopped{token}) ==
                        Status::cancelled);
               }});
}

template <bool RivalHasSet>
void a_rival_consumer() {
  MpmcMember queue(2);
  const auto through_a_set = [&] {
    auto in = queue.consumer();
    Set set;
    set.add(in);
    do {
      wait_on_descriptor(set);
    } while (!in.try_pop());
  };
  in_parallel(
      {[&] {
         for (const int item : {1, 2}) queue.producer().push(item);
       },
       through_a_set,
       [&] { RivalHasSet ? through_a_set() : void(queue.consumer().pop()); }});
}

// A stack's probe acquires nothing.
template <bool IsParked>
void two_pushes_in_order() {
  SpscMember urgent(1);
  LockFreeStack<int, SleepWait, Backend> routine(1);
  auto urgent_in = urgent.consumer();
  auto routine_in = routine.consumer();
  Set set;
  set.set_priority(set.add(urgent_in), 1);
  if (IsParked) expect(!set.try_wait());
  set.add(routine_in);
  in_parallel({[&] {
                 urgent.producer().push(1);
                 routine.producer().push(2);
               },
               [&] { expect(set.try_wait().value_or(0U) == 0); }});
}

struct WatchedWaker final : internal::Waker {
  void wake() noexcept override { will_read(this, sizeof(*this)); }
};

// Joins the list, is armed, and leaves as a member does.
void listen_briefly(internal::Listeners<Backend>& listeners) {
  WatchedWaker waker;
  auto& listener = listeners.add(waker);
  listener.arm();
  listener.disarm();
  while (!listener.is_quiet()) relax();
  will_write(&waker, sizeof(waker));
  listener.leave();
}

void listeners_come_and_go() {
  internal::Listeners<Backend> listeners(internal::Scope::process);
  const auto listen = [&] { listen_briefly(listeners); };
  in_parallel({[&] { listeners.notify(); }, listen, listen});
}

void set_and_queue_end_together() {
  std::optional<internal::Listeners<Backend>> listeners(
      internal::Scope::process);
  WatchedWaker waker;
  auto& listener = listeners->add(waker);
  in_parallel({[&] { listeners.reset(); }, [&] { listener.leave(); }});
}

// The set may find one member's bit on another's signal.
void a_source_publishes_its_news() {
  internal::Signal<Backend> signal;
  const internal::Signal<Backend>::Source source(signal, 0);
  int news = 0;
  in_parallel({[&] {
                 will_write(&news, sizeof(news));
                 source.raise();
               },
               [&] {
                 signal.raise();
                 signal.take(
                     [&](std::size_t) { will_read(&news, sizeof(news)); });
               }});
}

void a_helper_takes_a_job_and_hands_it_back() {
  internal::Handoff<Backend> handoff;
  int job = 0;
  in_parallel({[&] {
                 while (handoff.wait_for_job()) {
                   will_read(&job, sizeof(job));
                   handoff.finish();
                 }
               },
               [&] {
                 will_write(&job, sizeof(job));
                 handoff.start();
                 if (handoff.is_idle()) will_write(&job, sizeof(job));
                 handoff.end();
               }});
}

const Scenarios kWaitSet(
    "wait set",
    {
        {"one item", preemptions(3), one_member<wait_in, 1>},
        {"a stream", seeded(10'000), one_member<wait_in, 3>},
        {"a stream through the descriptor", preemptions(2),
         one_member<wait_on_descriptor, 2>},
        {"two members", seeded(10'000), a_consumer_and_a_producer<wait_in>},
        {"two members through the descriptor", seeded(10'000),
         a_consumer_and_a_producer<wait_on_descriptor>},
        {"close wakes again", preemptions(3), close_wakes_a_set_again},
        {"close", preemptions(3), close_wakes_a_set},
        {"stop", preemptions(3), stop_wakes_a_set},
        {"a rival sleeps", seeded(10'000), a_rival_consumer<false>},
        {"a rival has a set", seeded(10'000), a_rival_consumer<true>},
        {"priorities", preemptions(2), two_pushes_in_order<false>},
        {"priorities, parked", preemptions(2), two_pushes_in_order<true>},
        {"a source publishes its news", preemptions(3),
         a_source_publishes_its_news},
        {"a helper takes a job and hands it back", preemptions(3),
         a_helper_takes_a_job_and_hands_it_back},
        {"listeners come and go", preemptions(2), listeners_come_and_go},
        {"set and queue end together", kExhaustive, set_and_queue_end_together},
    });

}  // namespace
}  // namespace acqrel::model
