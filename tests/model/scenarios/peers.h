// Two processes on one side of a shared queue, of which one dies.

#ifndef ACQREL_TESTS_MODEL_SCENARIOS_PEERS_H_
#define ACQREL_TESTS_MODEL_SCENARIOS_PEERS_H_

#include "acqrel/queue/internal/shared/intent.h"
#include "tests/model/scenarios/scenario.h"

namespace acqrel::model {

using Intent = internal::Intent<Backend>;

struct TwoPeers {
  internal::Index first_live_claim(internal::Index limit) const {
    limit = live.bound(limit);
    return died.load(arch::acquire) ? limit : doomed.bound(limit);
  }

  Intent live;
  Intent doomed;
  arch::Atomic<bool, Backend> died;  // As the kernel would tell.
};

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_SCENARIOS_PEERS_H_
