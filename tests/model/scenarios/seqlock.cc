#include "tests/model/scenarios/seqlock.h"

namespace acqrel::model {
namespace {

void two_writers() {
  Seqlock<Pair, FenceReader, Backend> lock;
  const auto add = [&] {
    lock.update([](Pair& pair) { pair = {pair[0] + 1, pair[1] + 1}; });
  };
  in_parallel({add, add, [&] {
                 const Pair pair = lock.load();
                 expect(pair[0] == pair[1]);
               }});
  expect(lock.load() == Pair{2, 2});
}

const Scenarios kSeqlock(
    "seqlock",
    {
        {"fence reader", kExhaustive, read_during_stores<FenceReader, 2>},
        {"acquire reader", kExhaustive, read_during_stores<AcquireReader, 2>},
        {"seq_cst reader", kExhaustive, read_during_stores<SeqCstReader, 2>},
        {"fetch_add reader", kExhaustive,
         read_during_stores<FetchAddReader, 2>},
        {"two writers", preemptions(1), two_writers},
    });

}  // namespace
}  // namespace acqrel::model
