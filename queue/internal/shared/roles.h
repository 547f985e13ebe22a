// Who is attached to a segment, and who has died there.
//
// Each handle holds a role: a line in the segment with its process id, and a
// lock on one byte of the file. It clears the id before it unlocks, and the
// kernel unlocks for a process that dies. So an id without a lock is a death.
// It stays on record until a live handle is seen on that side.
// Finding one takes no lock, so a process that is stopped holds up nobody.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_ROLES_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_ROLES_H_

#include <cstddef>
#include <cstdint>
#include <span>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/shared/intent.h"
#include "acqrel/queue/internal/shared/segment.h"

namespace acqrel::internal {

// Locks and unlocks are system calls, which order the relaxed accesses here.
struct alignas(arch::kPadding) RoleLine {
  Intent<arch::StdBackend> intent;
  arch::Atomic<std::uint32_t, arch::StdBackend> process;  // 0 if vacant.
};

enum class Flag : std::uint8_t {
  producer_died,
  consumer_died,
  naps,  // A handle that wakes nobody has been here, so nobody may sleep.
  producers_left,  // See Roles::departures().
  consumers_left,
};

inline arch::Atomic<std::uint32_t, arch::StdBackend>& flag_of(
    const Segment& segment, Flag flag) noexcept {
  return reinterpret_cast<arch::Atomic<std::uint32_t, arch::StdBackend>*>(
      segment.mapping.get() + arch::kPadding)[static_cast<std::size_t>(flag)];
}

// The producers' roles, or the consumers'.
class Roles {
 public:
  // The first release locks this byte while it frees the roles of the dead, and
  // takes it for granted that no role is taken meanwhile.
  static constexpr std::size_t kTableLock = 0;

  Roles(const Segment& segment, bool producers)
      : segment_(&segment),
        producers_(producers),
        first_(producers ? 0 : segment.preamble.producer_roles()) {}

  std::span<RoleLine> lines() const noexcept {
    return {
        reinterpret_cast<RoleLine*>(segment_->mapping.get() + kRolesOffset) +
            first_,
        producers_ ? segment_->preamble.producer_roles()
                   : segment_->preamble.consumer_roles()};
  }

  std::size_t lock_of(std::size_t id) const noexcept { return 1 + first_ + id; }
  std::uint32_t process(std::size_t id) const noexcept {
    return lines()[id].process.load(arch::relaxed);
  }
  // On a lock-free structure, a handle that shows which slot it holds has a
  // second lock. Those of release 1a1e439 do not.
  std::size_t slot_lock_of(std::size_t id) const noexcept {
    return kCreatorLock + lock_of(id);
  }
  bool shows_its_slot(std::size_t id) const noexcept {
    return segment_->locks.is_surely_locked(slot_lock_of(id));
  }
  bool is_alive(std::size_t id) const noexcept {
    return segment_->locks.is_locked(lock_of(id));
  }

  // Whether the last one here died, and no one has come since. Whoever comes or
  // leaves between the two looks clears the death.
  bool are_dead() const noexcept {
    return has_deaths() && !is_any_alive() && has_deaths();
  }
  // The releases free a role even if nobody is left, and note the death here.
  bool was_death_noted() const noexcept {
    return died().load(arch::relaxed) != 0;
  }

  // Whether a death has yet to be cleared up, or has left this side empty.
  bool has_deaths() const noexcept {
    for (std::size_t id = 0; id < lines().size(); ++id) {
      if (has_died(id)) return true;
    }
    return was_death_noted();
  }

  Index first_live_claim(Index limit) const noexcept {
    for (std::size_t id = 0; id < lines().size(); ++id) {
      const Index bound = lines()[id].intent.bound(limit);
      if (bound != limit && is_alive(id)) limit = bound;
    }
    return limit;
  }

  // Frees the roles of the dead, if some live handle has outlasted them.
  void reap() const noexcept {
    for (std::size_t id = 0; id < lines().size(); ++id) {
      const std::uint32_t dead = process(id);
      if (!has_died(id)) continue;
      if (!is_any_alive() || segment_->locks.is_locked(kTableLock, F_RDLCK))
        break;
      // In a container, a successor can have the same process id.
      if (change_process(id, dead, 0) && is_alive(id))
        change_process(id, 0, dead);
    }
    if (was_death_noted() && is_any_alive()) died().store(0, arch::relaxed);
  }

  // For the holder of that role's lock: 0 as it leaves.
  void set_process(std::size_t id, std::uint32_t process) const noexcept {
    if (process == 0) died().store(0, arch::relaxed);
    lines()[id].process.store(process, arch::relaxed);
    if (process != 0) died().store(0, arch::relaxed);
  }

  // Not 0, and different once another role has been given up. They are counted
  // only from the first call, which tells a search whether to look again.
  std::uint32_t departures() const noexcept {
    return left().fetch_or(1, arch::relaxed) | 1;
  }
  // After a role's lock has been released.
  void note_departure() const noexcept {
    if (left().load(arch::relaxed) != 0) left().fetch_add(2, arch::relaxed);
  }

 private:
  bool is_any_alive() const noexcept {
    for (std::size_t id = 0; id < lines().size(); ++id) {
      if (process(id) != 0 && is_alive(id)) return true;
    }
    return false;
  }

  // Between the looks it may only have left, and another have come.
  bool has_died(std::size_t id) const noexcept {
    return process(id) != 0 && !is_alive(id) && process(id) != 0;
  }

  bool change_process(std::size_t id, std::uint32_t from,
                      std::uint32_t to) const noexcept {
    return lines()[id].process.compare_exchange_strong(from, to, arch::relaxed,
                                                       arch::relaxed);
  }

  arch::Atomic<std::uint32_t, arch::StdBackend>& died() const noexcept {
    return flag_of(*segment_,
                   producers_ ? Flag::producer_died : Flag::consumer_died);
  }
  arch::Atomic<std::uint32_t, arch::StdBackend>& left() const noexcept {
    return flag_of(*segment_,
                   producers_ ? Flag::producers_left : Flag::consumers_left);
  }

  const Segment* segment_;
  bool producers_;
  std::size_t first_;
};

struct BothRoles {
  Index first_live_claim(Index limit) const noexcept {
    return one.first_live_claim(other.first_live_claim(limit));
  }

  Roles one;
  Roles other;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_ROLES_H_
