#include <optional>

#include "acqrel/queue/fan_in_queue.h"
#include "tests/model/scenarios/competing.h"
#include "tests/model/scenarios/typed.h"

// A turn is one item, and a lane stops being polled as soon as it can.
template <>
struct acqrel::internal::LaneLimits<acqrel::model::Backend> {
  static constexpr std::size_t kTurn = 1;
  static constexpr std::size_t kFewLanes = 0;
  static constexpr std::size_t kMissesBeforeSweep = 0;
};

namespace acqrel::model {
namespace {

template <typename Wait, typename T = int>
struct TwoLanes : FanInQueue<T, Wait, Backend> {
  explicit TwoLanes(std::size_t capacity) : TwoLanes::FanInQueue(capacity, 2) {}
};

// The consumer stops polling the lane just as its producer pushes again. Four
// `Earlier` pushes have made that producer quiet.
template <typename Wait, int Earlier, bool Leaves = false>
void lane_falls_idle() {
  TwoLanes<Wait> queue(4);
  auto in = queue.consumer();
  std::optional out = queue.producer();
  out->push(0);
  in.peek();  // So that the lane counts as busy during the pops below.
  for (int i = 1; i < Earlier; ++i) out->push(0);
  for (int i = 0; i < Earlier; ++i) in.pop();
  int popped = 0;
  in_parallel({[&] {
                 out->push(1);
                 if (Leaves) out.reset();
               },
               [&] {
                 for (int i = 0; i < 2; ++i) popped += in.try_pop().value_or(0);
               }});
  expect(popped + in.try_pop().value_or(0) == 1);
}

// Only the lane itself orders its next producer after its last.
void lane_changes_hands() {
  TwoLanes<SpinWait> queue(2);
  std::optional first = queue.producer();
  in_parallel({[&] {
                 first->push(1);
                 first.reset();
               },
               [&] { queue.producer().push(2); }});
  auto in = queue.consumer();
  expect(in.try_pop().value() * in.try_pop().value() == 2);
}

void lane_is_made_during_a_count() {
  TwoLanes<SpinWait> queue(1);
  in_parallel(
      {[&] { queue.producer().push(1); }, [&] { expect(queue.size() <= 1); }});
}

void close_wakes_a_new_lane() {
  TwoLanes<SleepWait> queue(1);
  in_parallel({[&] {
                 auto out = queue.producer();
                 out.push(1);
                 expect(out.push(2) == Status::closed);
               },
               [&] { queue.close(); }});
}

const Scenarios kFanIn(
    "fan in",
    {
        {"one slot", preemptions(2), tries<TwoLanes<SpinWait>, 1, 3>},
        {"three laps", seeded(5'000), stream<TwoLanes<YieldWait, Owned>, 2, 6>},
        {"both sides sleep", seeded(10'000), stream<TwoLanes<SleepWait>, 1, 5>},
        {"two producers", seeded(10'000),
         two_producers<TwoLanes<SleepWait>, 1>},
        {"never falsely empty", seeded(10'000),
         never_falsely_empty<TwoLanes<SpinWait>>},
        {"a reporting lane falls idle", preemptions(3),
         lane_falls_idle<SpinWait, 1>},
        {"a lane goes quiet", preemptions(3), lane_falls_idle<SleepWait, 3>},
        {"a quiet lane falls idle", preemptions(3),
         lane_falls_idle<SleepWait, 4>},
        {"a quiet lane is left", preemptions(3),
         lane_falls_idle<SpinWait, 4, true>},
        {"a lane changes hands", preemptions(2), lane_changes_hands},
        {"a lane is made during a count", preemptions(2),
         lane_is_made_during_a_count},
        {"close after a push", preemptions(2),
         close_after_push<TwoLanes<SleepWait>>},
        {"close wakes a new lane", preemptions(2), close_wakes_a_new_lane},
    });

}  // namespace
}  // namespace acqrel::model
