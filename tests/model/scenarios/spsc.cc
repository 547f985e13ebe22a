#include "acqrel/queue/spsc_queue.h"
#include "tests/model/scenarios/typed.h"

namespace acqrel::model {
namespace {

using Spinning = SpscQueue<int, SpinWait, Backend>;
using Yielding = SpscQueue<Owned, YieldWait, Backend>;
using Sleeping = SpscQueue<int, SleepWait, Backend>;

void in_place() {
  Spinning queue(2);
  in_parallel({[&] {
                 auto out = queue.producer();
                 for (int next = 1; next <= 3;) {
                   const std::span<int> slots = *out.reserve(next == 2 ? 2 : 1);
                   will_write(slots.data(), slots.size_bytes());
                   for (int& slot : slots) slot = next++;
                   out.commit(slots.size());
                 }
                 queue.close();
               },
               [&] {
                 auto in = queue.consumer();
                 int next = 1;
                 while (const auto items = in.peek()) {
                   will_read(items->data(), items->size_bytes());
                   for (const int item : *items) expect(item == next++);
                   in.release(items->size());
                 }
                 expect(next == 4);
               }});
}

const Scenarios kSpsc(
    "spsc",
    {
        {"one slot", kExhaustive, tries<Spinning, 1, 3>},
        {"two slots", kExhaustive, tries<Spinning, 2, 3>},
        {"three laps", preemptions(1), stream<Yielding, 2, 6>},
        // A side that paces takes its limit from the other's checkpoints.
        {"paced", seeded(10'000), stream<Spinning, 8, 17>},
        {"bulk", preemptions(2), bulk<Spinning>},
        {"in place", preemptions(2), in_place},
        {"producer passed on", kExhaustive, producer_passed_on<Spinning>},
        {"consumer passed on", preemptions(2), consumer_passed_on<Spinning>},
        {"close after a push", preemptions(4), close_after_push<Spinning>},
        {"close wakes", preemptions(4), close_after_push<Sleeping>},
        {"close races", preemptions(2), close_races<Sleeping, false>},
        {"both sides sleep", preemptions(3), stream<Sleeping, 1, 3>},
        {"both sides block", preemptions(2),
         stream<SpscQueue<int, BlockWait, Backend>, 1, 3>},
        {"timeouts", preemptions(1), timeouts<Sleeping>},
        {"timeouts, seeded", seeded(20'000), timeouts<Sleeping>},
    });

}  // namespace
}  // namespace acqrel::model
