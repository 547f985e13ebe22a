#include <array>
#include <optional>
#include <vector>

#include "acqrel/queue/internal/shared/repair.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "tests/model/scenarios/competing.h"
#include "tests/model/scenarios/peers.h"
#include "tests/model/scenarios/typed.h"

namespace acqrel::model {
namespace {

template <typename T>
using Bus = MultiBroadcastQueue<T, SleepWait, Backend>;

// With one subscriber, for the scenarios of the other queues.
template <typename T>
struct BusForOne : Bus<T> {
  explicit BusForOne(std::size_t capacity) : Bus<T>(capacity, 1) {}
  typename Bus<T>::Subscriber consumer() { return std::move(only); }
  typename Bus<T>::Subscriber only = this->subscribe();
};

void one_order_for_all() {
  Bus<int> bus(1, 2);
  std::array ins{bus.subscribe(), bus.subscribe()};
  std::array<int, 2> seen{};
  const auto read = [&](std::size_t id) {
    for (int i = 0; i < 2; ++i)
      seen[id] = 10 * seen[id] + ins[id].pop().value();
  };
  in_parallel({[&] { bus.producer().push(1); }, [&] { bus.producer().push(2); },
               [&] { read(0); }, [&] { read(1); }});
  expect(seen[0] == seen[1] && (seen[0] == 12 || seen[0] == 21));
}

// Nothing but the stamp keeps two producers out of one slot.
void nobody_subscribes() {
  Bus<Owned> bus(1, 1);
  const auto push = [&] { expect(!!bus.producer().push(1)); };
  in_parallel({push, push});
}

void joins_among_producers() {
  Bus<int> bus(1, 1);
  in_parallel({[&] {
                 bus.producer().push_many(std::array{1, 2, 3});
                 bus.close();
               },
               [&] { bus.producer().push(0); },
               [&] {
                 int last = 0;
                 for (const int item : bus.subscribe()) {
                   expect(item == 0 || last == 0 || item == last + 1);
                   if (item != 0) last = item;
                 }
               }});
}

struct NoNumber {
  // NOLINTNEXTLINE(google-explicit-constructor)
  operator int() const { throw *this; }
};

// The producer may learn that an item has been read only from the head that
// passes the hole after it.
void a_hole_after_an_item() {
  BusForOne<int> bus(2);
  auto out = bus.producer();
  out.push(1);
  try {
    out.push(NoNumber{});
  } catch (const NoNumber&) {
    in_parallel({[&] { out.push(2); },
                 [&] {
                   expect(bus.only.pop().value() == 1);
                   expect(bus.only.pop().value() == 2);
                 }});
  }
}

void two_stages_step_over_a_hole() {
  Bus<int> bus(1, 2);
  auto first = bus.subscribe();
  auto second = bus.subscribe_after(first);
  in_parallel({[&] {
                 try {
                   bus.producer().push(NoNumber{});
                 } catch (const NoNumber&) {
                   bus.producer().push(1);
                 }
               },
               [&] { expect(first.pop().value() == 1); },
               [&] { expect(second.pop().value() == 1); }});
}

// A subscriber repairs at any moment, while one producer is at work and another
// dies in its claim.
void a_producer_dies_on_the_bus() {
  using Ring = internal::MultiBroadcastRing<int, Backend>;
  const auto block = internal::allocate_block<128>(Ring::Layout::bytes({2, 1}));
  Ring ring(block.get(), {2, 1});
  ring.create(0, internal::Scope::system);
  TwoPeers peers;
  Ring::Reader reader(ring, ring.subscriptions()[0], {});
  const auto repair = [&] {
    internal::Repair<Ring>::step_over_dead(reader, peers);
  };
  bool has_item = false;
  const auto read = [&] {
    if (has_item || !reader.claim({1}, Pause::never)) return;
    expect(reader.front() == 7);
    reader.pop_front();
    has_item = true;
  };
  in_parallel({[&] {
                 Ring::Writer writer(ring);
                 const Intent::Announcer intent{&peers.live};
                 expect(!!writer.claim({1}, Pause::never, intent));
                 writer.put(7);
                 intent.withdraw();
               },
               [&] { repair(), read(); },
               [&] {
                 (void)Ring::Writer(ring).claim(
                     {1}, Pause::never, Intent::Announcer{&peers.doomed});
                 peers.died.store(true, arch::release);
               }});
  for (int i = 0; i < 2; ++i) repair(), read();
  expect(has_item && reader.claim({1}, Pause::never) == Status::empty &&
         !reader.is_busy());
}

const Scenarios kMultiBroadcast(
    "multi-broadcast",
    {
        {"three laps", preemptions(1), stream<BusForOne<Owned>, 1, 3>},
        {"bulk", preemptions(1), bulk<BusForOne<int>>},
        {"two producers", preemptions(1), two_producers<BusForOne<int>, 2>},
        {"never falsely empty", preemptions(1),
         never_falsely_empty<BusForOne<int>>},
        {"close races", seeded(10'000), close_races<BusForOne<int>, true>},
        {"one order for all", seeded(10'000), one_order_for_all},
        {"nobody subscribes", preemptions(3), nobody_subscribes},
        {"joins among producers", seeded(10'000), joins_among_producers},
        {"a hole after an item", preemptions(2), a_hole_after_an_item},
        {"stages step over a hole", seeded(10'000),
         two_stages_step_over_a_hole},
        {"a producer dies in a claim", preemptions(1),
         a_producer_dies_on_the_bus},
    });

}  // namespace
}  // namespace acqrel::model
