// Finds the slots of a lock-free structure that killed processes held.
//
// A slot is lost if it is in neither list and no live handle shows it as its
// intent. That can be judged only while nobody pops from either list, so a
// search that meets a pop gives up. It holds up nobody.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_LOST_SLOTS_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_LOST_SLOTS_H_

#include <cstddef>
#include <vector>

#include "acqrel/queue/internal/lock_free/sides.h"
#include "acqrel/queue/internal/shared/roles.h"
#include "acqrel/queue/internal/storage/scope_exit.h"

namespace acqrel::internal {

// An item that was put back is in a third list, which is not searched.
template <typename Ring>
concept LosesSlots = requires(Ring ring) { ring.free(); } &&
                     !kPopCanThrow<typename Ring::value_type>;

// Calls found(number) for each slot that is not lost. False if it cannot tell.
template <typename Pool>
bool for_each_known_slot(const Pool& pool, const Segment& segment,
                         std::size_t own_role, auto found) {
  const Index free_version = pool.free().version();
  const Index used_version = pool.used().version();
  const Index nothing = intent_to_hold(pool.capacity());
  for (const bool producers : {true, false}) {
    const Roles roles(segment, producers);
    for (std::size_t id = 0; id < roles.lines().size(); ++id) {
      const Index shown = roles.lines()[id].intent.bound(nothing);
      if ((producers && id == own_role) ||
          (shown == nothing && roles.process(id) == 0) || !roles.is_alive(id))
        continue;
      if (shown == 0 || !roles.shows_its_slot(id)) return false;
      if (shown != nothing) found(to_size(shown / 2 - 1));
    }
  }
  pool.free().sweep(free_version, found);
  pool.used().sweep(used_version, found);
  return pool.free().has_version(free_version) &&
         pool.used().has_version(used_version);
}

// For a producer, between its calls.
template <LosesSlots Pool>
void free_lost_slots(const Pool& pool, const Segment& segment,
                     std::size_t own_role) {
  const Roles producers(segment, true);
  // To another search, this one looks like a pop.
  const Intent<arch::StdBackend>::Announcer intent{
      &producers.lines()[own_role].intent};
  intent.announce_to_rivals(0);
  const ScopeExit end([&] { intent.withdraw(); });

  // It counts first, so that it allocates only after a loss.
  std::size_t count = 0;
  const auto count_one = [&](std::size_t) { ++count; };
  if (!for_each_known_slot(pool, segment, own_role, count_one)) return;
  if (count >= pool.capacity()) return;
  std::vector<bool> is_known(pool.capacity());
  if (!for_each_known_slot(pool, segment, own_role, [&](std::size_t number) {
        is_known[number % is_known.size()] = true;
      }))
    return;
  for (std::size_t number = 0; number != is_known.size(); ++number) {
    if (!is_known[number] && pool.free().push(number, Pause::never) != Status{})
      break;
  }
  pool.state().not_full().notify();
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_LOST_SLOTS_H_
