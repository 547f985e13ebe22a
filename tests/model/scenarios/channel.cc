// The last Receiver goes while items are being pushed.

#include "acqrel/queue/channel.h"

#include <memory>
#include <optional>
#include <utility>

#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "tests/model/scenarios/scenario.h"

namespace acqrel::model {
namespace {

template <typename Wait>
void nothing_is_left() {
  auto ends = make_channel<SpscQueue<std::shared_ptr<int>, Wait, Backend>>(2);
  std::optional in = std::move(ends.second);
  const auto item = std::make_shared<int>();
  in_parallel({[&] {
                 for (int i = 0; i < 2; ++i) (void)ends.first.try_push(item);
               },
               [&] { in.reset(); }});
  expect(item.use_count() == 1);
}

void push_through_the_base_class() {
  using Bus = MultiBroadcastQueue<std::shared_ptr<int>, NapWait, Backend>;
  const auto item = std::make_shared<int>();
  {
    auto ends = make_channel<Bus>(1, 1);
    std::optional in = std::move(ends.second);
    Bus::Producer& out = ends.first;
    in_parallel({[&] { (void)out.try_push(item); }, [&] { in.reset(); }});
  }
  expect(item.use_count() == 1);
}

const Scenarios kChannel("channel",
                         {
                             {"nothing is left", preemptions(3),
                              nothing_is_left<SleepWait>},
                             {"nothing is left, without heavy fences",
                              preemptions(3), nothing_is_left<NapWait>},
                             {"a push through the base class", preemptions(2),
                              push_through_the_base_class},
                         });

}  // namespace
}  // namespace acqrel::model
