// A producer that learns of room only through a collector.

#ifndef ACQREL_TESTS_MODEL_SCENARIOS_COLLECTED_H_
#define ACQREL_TESTS_MODEL_SCENARIOS_COLLECTED_H_

#include "acqrel/queue/broadcast_queue.h"
#include "tests/model/scenarios/scenario.h"

namespace acqrel::model {

inline void collected() {
  BroadcastQueue<int, SleepWait, Backend> queue(1, 1);
  auto out = queue.producer();
  auto in = queue.subscribe();
  auto collector = queue.collector();
  out.push(1);
  in_parallel({[&] { (void)out.try_push(2); },
               [&] { expect(in.pop().value() == 1); },
               [&] { collector.collect(); }});
}

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_SCENARIOS_COLLECTED_H_
