// Reaches the updates that no push or pop does, for updates_test.py. No rule
// looks at these functions, since they are not extern "C".

#ifndef ACQREL_ASM_GOLDEN_PROBES_UPDATES_H_
#define ACQREL_ASM_GOLDEN_PROBES_UPDATES_H_

#include <memory>

#include "acqrel/queue/internal/channel/disposal.h"
#include "acqrel/queue/internal/shared/repair.h"
#include "acqrel/queue/internal/shared/roles.h"
#include "acqrel/queue/internal/unbounded/reserve.h"
#include "acqrel/queue/internal/wait_set/helper_thread.h"
#include "acqrel/queue/internal/wait_set/signal.h"
#include "acqrel/queue/spsc_queue.h"

namespace acqrel::internal::updates {

// Its own, so that these calls change nothing in how the others are inlined.
struct B : arch::StdBackend {};
using Stamped = StampedRing<int, B, Many, Many>;

struct NoLivePeers {
  static Index first_live_claim(Index limit) { return limit; }
};

// NOLINTBEGIN(misc-definitions-in-headers)

void of_a_stamped_ring(const Stamped& ring, Stamped::Writer& writer, Index from,
                       Index end) {
  abandon(ring, from, end);
  put_back(ring, from, end);
  take_back(ring);
  ring.settle();
  writer.claim_oldest();
  Repair<Stamped>::step_over_dead(writer, NoLivePeers{});
  close_unregistered(ring);
}

void of_other_rings(MpscRecordRing<B>::Reader& records,
                    const MultiBroadcastCore<B>& multi,
                    const FifoPool<int, B>& pool) {
  records.ring().close();
  Repair<MpscRecordRing<B>>::step_over_dead(records, NoLivePeers{});
  multi.close();
  multi.subscriptions()[0].join(multi);
  pool.gate().leave();
  pool.free().sweep(0, [](std::size_t) {});
  pool.free().has_version(0);
}

void of_lifetimes(Lifetime<B>& lifetime, QueueState<B>& state,
                  Reserve<B, 128>& reserve, const Roles& roles,
                  Intent<B>& intent) {
  lifetime.producers.take(1, "");
  lifetime.close(state);
  reserve.add_share(1);
  reserve.remove_share(1);
  roles.note_departure();
  Intent<B>::Announcer{&intent}.announce_to_rivals(0);
}

void of_a_channel(
    Disposal<SpscQueue<std::unique_ptr<int>, SpinWait, B>>& disposal) {
  disposal.begin();
  disposal.around([] { return true; });
}

void of_a_set(Listener<B>& listener, const Signal<B>::Source& source,
              Handoff<B>& handoff) {
  listener.arm();
  listener.disarm();
  source.raise();
  handoff.start();
  handoff.finish();
  handoff.end();
}

// NOLINTEND(misc-definitions-in-headers)

}  // namespace acqrel::internal::updates

#endif  // ACQREL_ASM_GOLDEN_PROBES_UPDATES_H_
