#include "acqrel/queue/low_latency_queue.h"
#include "tests/model/scenarios/typed.h"

namespace acqrel::model {
namespace {

// Two fit in a line, so a short stream crosses lines and comes round again.
struct HalfLine : Owned {
  using Owned::Owned;

  std::array<std::byte, 20> padding{};
};

using SpinningLines = LowLatencyQueue<int, SpinWait, Backend>;
using HalfLines = LowLatencyQueue<HalfLine, SpinWait, Backend>;
using SleepingLines = LowLatencyQueue<int, SleepWait, Backend>;

const Scenarios kLowLatency(
    "low latency",
    {
        {"one slot", kExhaustive, tries<SpinningLines, 1, 2>},
        {"two slots in a line", preemptions(3), tries<SpinningLines, 2, 3>},
        {"two lines", preemptions(1), stream<HalfLines, 4, 6>},
        {"two lines, seeded", seeded(5'000), stream<HalfLines, 4, 10>},
        {"bulk", preemptions(1), bulk<SpinningLines>},
        {"producer passed on", preemptions(2),
         producer_passed_on<SpinningLines>},
        {"consumer passed on", preemptions(2),
         consumer_passed_on<SpinningLines>},
        {"close wakes", preemptions(3), close_after_push<SleepingLines>},
        {"both sides sleep", preemptions(2), stream<SleepingLines, 1, 3>},
    });

}  // namespace
}  // namespace acqrel::model
