#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/spmc_queue.h"
#include "tests/model/scenarios/competing.h"
#include "tests/model/scenarios/typed.h"

namespace acqrel::model {
namespace {

using Mpsc = MpscQueue<int, SleepWait, Backend>;
using Spmc = SpmcQueue<int, SleepWait, Backend>;
using SpinningMpsc = MpscQueue<int, Unpaced<SpinWait>, Backend>;
using SpinningSpmc = SpmcQueue<int, Unpaced<SpinWait>, Backend>;
using Mpmc = MpmcQueue<int, SleepWait, Backend>;
using ThrowingMpmc = MpmcQueue<ThrowsOnMove, SleepWait, Backend>;

// Both handles have been overtaken, and whichever wins slot 16 reads the next
// stamp for the other.
template <typename Queue>
void consumers_look_ahead() {
  Queue queue(2, internal::StartAt{15});
  std::array ins{queue.consumer(), queue.consumer()};
  auto out = queue.producer();
  out.push(0), queue.consumer().pop();
  int sum = 0;
  const auto pop = [&](std::size_t id) {
    const int item = ins[id].try_pop().value_or(0);
    sum += item;
  };
  in_parallel(
      {[&] { out.push(1), out.push(2); }, [&] { pop(0); }, [&] { pop(1); }});
  pop(0), pop(0);
  expect(sum == 3);
}

template <typename Queue>
void producers_look_ahead() {
  Queue queue(2, internal::StartAt{14});
  std::array outs{queue.producer(), queue.producer()};
  auto in = queue.consumer();
  queue.producer().push_many(std::array{1, 2});
  std::size_t pushed = 0;
  const auto push = [&](std::size_t id) {
    if (outs[id].try_push(3)) ++pushed;
  };
  in_parallel({[&] { expect(*in.pop() == 1 && *in.pop() == 2); },
               [&] { push(0); }, [&] { push(1); }});
  expect(queue.size() == pushed);
}

// A pop makes room behind the slot that a force_push holds.
void force_push_hides_room() {
  Mpmc queue(2);
  queue.producer().push_many(std::array{1, 2});
  in_parallel({[&] {
                 // If it found room, the other push would have none.
                 const auto dropped = queue.producer().force_push(3);
                 if (dropped && !*dropped) queue.consumer().pop();
               },
               [&] { queue.consumer().pop(); },
               [&] { queue.producer().push(4); }});
}

const Scenarios kMpsc(
    "mpsc",
    {
        {"one slot", kExhaustive, tries<SpinningMpsc, 1, 2>},
        {"two slots", kExhaustive, tries<SpinningMpsc, 2, 2>},
        {"two laps", preemptions(3), tries<SpinningMpsc, 2, 4>},
        {"two producers try", kExhaustive, two_try_to_push<SpinningMpsc>},
        {"producers look ahead", seeded(10'000),
         producers_look_ahead<SpinningMpsc>},
        {"two producers", preemptions(2), two_producers<Mpsc, 2>},
        {"never falsely empty", preemptions(2), never_falsely_empty<Mpsc>},
        {"consumer passed on", preemptions(1), consumer_passed_on<Mpsc>},
        {"close races", preemptions(1), close_races<Mpsc, true>},
    });

const Scenarios kSpmc(
    "spmc",
    {
        {"one slot", kExhaustive, tries<SpinningSpmc, 1, 2>},
        {"two slots", kExhaustive, tries<SpinningSpmc, 2, 2>},
        {"two laps", preemptions(3), tries<SpinningSpmc, 2, 4>},
        {"two consumers try", kExhaustive, two_try_to_pop<SpinningSpmc>},
        {"consumers look ahead", seeded(10'000),
         consumers_look_ahead<SpinningSpmc>},
        {"two consumers", preemptions(2), two_consumers<Spmc, 2>},
        {"producer passed on", preemptions(3), producer_passed_on<Spmc>},
        {"close after a push", preemptions(3), close_after_push<Spmc>},
        {"force_push", preemptions(3),
         force_push_races<SpinningSpmc, 2, false>},
        {"close wakes both", preemptions(2), close_wakes_both<Spmc>},
    });

const Scenarios kMpmc(
    "mpmc",
    {
        {"two slots", preemptions(3), tries<Mpmc, 2, 3>},
        {"three laps", preemptions(2), stream<Mpmc, 1, 3>},
        {"paced", seeded(5'000), stream<Mpmc, 8, 13>},
        {"never falsely empty among three", seeded(30'000),
         never_falsely_empty<Mpmc, 2>},
        {"never falsely full", preemptions(2), never_falsely_full<Mpmc>},
        {"producers look ahead", seeded(10'000), producers_look_ahead<Mpmc>},
        {"consumers look ahead", seeded(10'000), consumers_look_ahead<Mpmc>},
        {"bulk", preemptions(2), bulk<Mpmc>},
        {"two producers", preemptions(1), two_producers<Mpmc, 1>},
        {"two consumers", preemptions(1), two_consumers<Mpmc, 1>},
        {"two of each", seeded(30'000), two_of_each<Mpmc>},
        {"close races", preemptions(2), close_races<Mpmc, true>},
        {"two force_push", seeded(20'000), force_push_races<Mpmc, 2, false, 2>},
        {"force_push hides room", seeded(20'000), force_push_hides_room},
        {"force_push and close", preemptions(3),
         force_push_races<Mpmc, 1, true>},
        {"timeouts", preemptions(1), timeouts<Mpmc>},
        {"constructor throws", preemptions(1),
         constructor_throws<ThrowingMpmc, 2>},
        {"constructor throws, seeded", seeded(20'000),
         constructor_throws<ThrowingMpmc, 2>},
        {"move throws", preemptions(2), move_throws<ThrowingMpmc, 2>},
        {"not empty while an item can come back", seeded(30'000),
         item_comes_back<ThrowingMpmc, false>},
        {"not closed while an item can come back", seeded(20'000),
         item_comes_back<ThrowingMpmc, true>},
        {"closed with a hole", preemptions(2),
         closed_with_a_hole<MpmcQueue, 2>},
        {"a sleeper stalls", preemptions(2), sleeper_stalls<false>},
        {"a sleeper stalls through a close", preemptions(2),
         sleeper_stalls<true>},
    });

}  // namespace
}  // namespace acqrel::model
