// Range-for, consume(), a stop token and a channel, beside a plain pop().

#include <stop_token>

#include "acqrel/queue/channel.h"
#include "bench/suites/registry.h"
#include "bench/suites/suites.h"
#include "bench/suites/through.h"

namespace acqrel::bench {
namespace {

using RangeFor = Through<decltype([](auto in, auto use) {
  for (const std::uint64_t item : in) use(item);
})>;
using Consume = Through<decltype([](auto in, auto use) {
  while (in.consume(use)) {
  }
})>;
using WithToken = Through<decltype([](auto in, auto use) {
  const std::stop_source source;
  const std::stop_token stop = source.get_token();
  while (const auto item = in.pop(stop)) use(*item);
})>;

struct ChannelEnds {
  auto sender() {
    return [out = std::move(ends.first)](std::uint64_t item) mutable {
      out.push(item);
    };
  }
  static void finish() {}  // The sender's end closes it.
  void receive_all(auto use) {
    for (auto in = std::move(ends.second); const auto item = in.pop();)
      use(*item);
  }

  std::pair<Sender<Numbers>, Receiver<Numbers>> ends =
      make_channel<Numbers>(kCapacity);
};

}  // namespace

void add_consuming(Comparisons& comparisons) {
  Comparison comparison{"events/consuming", {kItemRate}};
  const Registry registry{comparison, kUntilFinished};
  add<RangeFor>(registry, "range-for", Kind::ours);
  add<Consume>(registry, "consume", Kind::ours);
  add<WithToken>(registry, "stop token", Kind::ours);
  add<ChannelEnds>(registry, "channel", Kind::ours);
  for (const Candidate& way : comparison.candidates)
    comparison.targets.push_back(
        {named(way.name), named("pop"), 0.95, "other ways to consume, pop()"});
  add<Pop>(registry, "pop", Kind::baseline);
  comparisons.push_back(comparison);
}

}  // namespace acqrel::bench
