// Waits that a stop token ends, and waits that nobody wakes.

#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "tests/model/scenarios/stop_source.h"
#include "tests/model/scenarios/typed.h"

namespace acqrel::model {
namespace {

template <typename Queue>
void stop_ends_a_pop() {
  Queue queue(1);
  StopSource stop;
  in_parallel({[&] { stop.request_stop(); },
               [&] {
                 expect(queue.consumer().pop(stop.token()) ==
                        Status::cancelled);
               }});
}

// The push either goes in or is cancelled, and the consumer sees which.
void stop_races_with_room() {
  SpscQueue<int, SleepWait, Backend> queue(1);
  auto out = queue.producer();
  StopSource stop;
  Result<void> pushed;
  out.push(1);
  in_parallel({[&] { pushed = out.push(2, stop.token()); },
               [&] { queue.consumer().pop(); }, [&] { stop.request_stop(); }});
  expect(pushed ? queue.size() == 1
                : pushed == Status::cancelled && queue.size() == 0);
}

// The wake-up for an item may go to the consumer that is leaving.
void stopped_sleeper_passes_the_item_on() {
  MpmcQueue<int, SleepWait, Backend> queue(2);
  StopSource stop;
  in_parallel({[&] {
                 queue.producer().push(1);
                 stop.request_stop();
               },
               [&] {
                 if (queue.consumer().pop(stop.token()))
                   queue.producer().push(1);
               },
               [&] { expect(queue.consumer().pop().value() == 1); }});
}

const Scenarios kStopping(
    "stopping",
    {
        {"a pop", preemptions(4),
         stop_ends_a_pop<SpscQueue<int, SleepWait, Backend>>},
        {"a pop that naps", preemptions(3),
         stop_ends_a_pop<SpscQueue<int, NapWait, Backend>>},
        {"a push races with room", preemptions(2), stop_races_with_room},
        {"a sleeper passes the item on", seeded(10'000),
         stopped_sleeper_passes_the_item_on},
    });

const Scenarios kNapping(
    "napping", {
                   {"both sides nap", preemptions(2),
                    stream<SpscQueue<int, NapWait, Backend>, 1, 3>},
                   {"close", preemptions(3),
                    close_after_push<MpmcQueue<int, NapWait, Backend>>},
               });

}  // namespace
}  // namespace acqrel::model
