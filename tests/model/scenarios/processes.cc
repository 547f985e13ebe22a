// The branches that run between processes, and kernels whose membarrier is
// refused or reaches nobody.

#include <array>
#include <optional>

#include "acqrel/queue/internal/shared/repair.h"
#include "acqrel/queue/internal/shared/shared_side.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "tests/model/scenarios/peers.h"
#include "tests/model/scenarios/typed.h"

namespace acqrel::model {

namespace {

using internal::Index;

using SharedMpmc =
    internal::StampedRing<int, Backend, internal::Many, internal::Many>;

template <typename Ring>
struct InSegment {
  explicit InSegment(std::size_t capacity)
      : block(internal::allocate_block<128>(Ring::Layout::bytes({capacity}))),
        ring(block.get(), {capacity}) {
    ring.create(0, internal::Scope::system);
  }

  internal::Block<128> block;
  Ring ring;
};

// The consumer repairs at any moment, while a live producer is at work behind
// or ahead of one that died with its claim open.
void dead_producer() {
  const InSegment<SharedMpmc> segment(2);
  TwoPeers peers;
  SharedMpmc::Reader reader(segment.ring);
  const auto repair = [&] {
    internal::Repair<SharedMpmc>::step_over_dead(reader, peers);
  };
  in_parallel({[&] {
                 SharedMpmc::Writer writer(segment.ring);
                 const Intent::Announcer intent{&peers.live};
                 expect(!!writer.claim({1}, Pause::never, intent));
                 writer.put(7);
                 intent.withdraw();
               },
               repair,
               [&] {
                 (void)SharedMpmc::Writer(segment.ring)
                     .claim({1}, Pause::never,
                            Intent::Announcer{&peers.doomed});
                 peers.died.store(true, arch::release);
               }});
  repair();
  expect(reader.claim({1}, Pause::never) && reader.front() == 7);
  reader.pop_front();
  expect(reader.claim({1}, Pause::never) == Status::empty &&
         segment.ring.size() == 0);
}

// The producer must not get the live consumer's slot before that has read it.
void dead_consumer() {
  const InSegment<SharedMpmc> segment(2);
  TwoPeers peers;
  SharedMpmc::Writer writer(segment.ring);
  int pushed = 0;
  const auto fill = [&] {
    internal::Repair<SharedMpmc>::step_over_dead(writer, peers);
    while (pushed < 4 && writer.claim({1}, Pause::never)) writer.put(++pushed);
  };
  fill();
  in_parallel(
      {[&] {
         SharedMpmc::Reader reader(segment.ring);
         const Intent::Announcer intent{&peers.live};
         expect(reader.claim({1}, Pause::never, intent) && reader.front() <= 2);
         reader.pop_front();
         intent.withdraw();
       },
       fill,
       [&] {
         (void)SharedMpmc::Reader(segment.ring)
             .claim({1}, Pause::never, Intent::Announcer{&peers.doomed});
         peers.died.store(true, arch::release);
       }});
  fill();
  expect(pushed == 4);
}

// Two searches for lost slots would each free the same one.
void rival_searches() {
  std::array<Intent, 2> intents;
  std::array<bool, 2> is_alone{};
  const auto search = [&](std::size_t id) {
    Intent::Announcer{&intents[id]}.announce_to_rivals(0);
    is_alone[id] = intents[1 - id].bound(2) == 2;
  };
  in_parallel({[&] { search(0); }, [&] { search(1); }});
  expect(!is_alone[0] || !is_alone[1]);
}

// Stands in for a process's role.
struct ModelRole {
  static bool is_inherited() { return false; }
  static bool can_be_woken() { return true; }
  static bool reports_death() { return false; }
  static bool has_found_damage() { return false; }
  static bool is_time_to_watch() { return true; }
  Intent::Announcer intent() { return {&own}; }
  bool watch(auto& side) {
    internal::Repair<SharedMpmc>::step_over_dead(side, *this);
    return false;
  }
  Index first_live_claim(Index limit) const { return peer->own.bound(limit); }

  Intent own;
  const ModelRole* peer = nullptr;
};

// The real handles, which watch as they wait. A constructor throws, which
// leaves a hole between processes, and repair must take nothing from a live
// peer.
template <Membarrier Kernel>
void handles_between_processes() {
  struct Unlucky {
    // NOLINTNEXTLINE(google-explicit-constructor)
    operator int() const { throw *this; }
  };
  membarrier = Kernel;
  const InSegment<SharedMpmc> segment(1);
  auto first = std::make_unique<ModelRole>();
  auto second = std::make_unique<ModelRole>();
  first->peer = second.get(), second->peer = first.get();
  using Lease = std::unique_ptr<ModelRole>;
  using Writer = internal::SharedSide<SharedMpmc::Writer, ModelRole>;
  using Reader = internal::SharedSide<SharedMpmc::Reader, ModelRole>;
  const Writer writer(SharedMpmc::Writer(segment.ring), *first);
  const Reader reader(SharedMpmc::Reader(segment.ring), *second);
  internal::BasicProducer<Writer, SleepWait, Lease> out(std::move(first),
                                                        writer);
  internal::BasicConsumer<Reader, SleepWait, Lease> in(std::move(second),
                                                       reader);
  in_parallel({[&] {
                 try {
                   out.push(Unlucky{});
                 } catch (const Unlucky&) {
                   expect(out.push(1) && out.push(2));
                 }
               },
               [&] {
                 const auto item = in.try_pop();
                 expect((item ? *item : in.pop().value()) == 1 &&
                        in.pop().value() == 2);
               }});
}

void refused_between_threads() {
  membarrier = Membarrier::refuses;
  stream<SpscQueue<int, SleepWait, Backend>, 1, 2>();
}

void closed_by_a_process_that_no_fence_reaches() {
  membarrier = Membarrier::misses;
  const InSegment<internal::SpscRing<int, Backend>> segment(1);
  auto& state = segment.ring.state();
  internal::SpinBudget budget;
  in_parallel({[&] { close_unregistered(segment.ring); },
               [&] {
                 internal::wait_until<BlockWait>(
                     state.not_empty(), budget, internal::Forever{},
                     [&] { return state.is_closed(); }, nullptr);
               }});
}

const Scenarios kProcesses(
    "processes",
    {
        {"a producer dies in a claim", preemptions(2), dead_producer},
        {"a consumer dies in a claim", preemptions(2), dead_consumer},
        {"rival searches", kExhaustive, rival_searches},
        {"handles", seeded(10'000),
         handles_between_processes<Membarrier::reaches>},
        {"membarrier reaches nobody", seeded(10'000),
         handles_between_processes<Membarrier::misses>},
        {"membarrier is refused", seeded(10'000),
         handles_between_processes<Membarrier::refuses>},
        {"membarrier is refused between threads", seeded(20'000),
         refused_between_threads},
        {"closed unregistered", preemptions(3),
         closed_by_a_process_that_no_fence_reaches},
    });

}  // namespace

}  // namespace acqrel::model
