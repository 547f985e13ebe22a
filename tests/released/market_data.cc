// One feed and three kinds of reader: a pipeline that must see every tick, a
// display that may skip some, and anyone who wants only the latest.

#include <cstdint>
#include <cstdio>
#include <thread>
#include <vector>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/seqlock.h"

struct Tick {
  std::size_t number;
  double price;
};

int main() {
  constexpr std::size_t kTicks = 50'000;
  acqrel::BroadcastQueue<Tick> ticks(1024, /*max_consumers=*/2);
  acqrel::LossyBroadcastQueue<Tick> feed(16);
  acqrel::Seqlock<Tick> latest;

  auto journal = ticks.subscribe();
  auto risk = ticks.subscribe_after(journal);
  auto display = feed.subscribe();
  std::vector<double> saved(kTicks);
  std::size_t checked = 0;
  std::size_t shown = 0;
  {
    const std::jthread journal_thread([&] {
      while (const auto batch = journal.peek()) {
        for (const Tick& tick : *batch) saved[tick.number] = tick.price;
        journal.release(batch->size());  // Only now does `risk` see them.
      }
    });
    const std::jthread risk_thread([&] {
      while (const auto tick = risk.pop()) {
        if (saved[tick->number] == tick->price) ++checked;
      }
    });
    const std::jthread display_thread([&] {
      for (auto tick = display.pop(); tick != acqrel::Status::closed;
           tick = display.pop()) {
        if (tick) ++shown;  // Otherwise it is `lagged`.
      }
    });

    auto to_ticks = ticks.producer();
    auto to_feed = feed.producer();
    for (std::size_t number = 0; number < kTicks; ++number) {
      const Tick tick{number, 100 + static_cast<double>(number % 7)};
      to_ticks.push(tick);
      to_feed.push(tick);
      latest.store(tick);
    }
    ticks.close();
    feed.close();
  }
  std::printf("checked %zu, shown %zu, last price %g\n", checked, shown,
              latest.load().price);
  return checked == kTicks && shown + display.missed() == kTicks ? 0 : 1;
}
