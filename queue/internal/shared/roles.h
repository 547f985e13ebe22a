// Who is attached to a segment, and who has died there.
//
// Each handle holds a role: a line in the segment with its process id, and a
// lock on one byte of the file. It clears the id before it unlocks, and the
// kernel unlocks for a process that dies. So an id without a lock is a death.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_ROLES_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_ROLES_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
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

// The producers' roles, or the consumers'.
class Roles {
 public:
  // Held while roles are taken or reaped, and never for long.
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
  bool is_alive(std::size_t id) const noexcept {
    return segment_->file.is_locked(lock_of(id));
  }

  // Whether the last one here died, and no one has come since.
  bool are_dead() const noexcept { return died().load(arch::relaxed) != 0; }

  Index first_live_claim(Index limit) const noexcept {
    for (std::size_t id = 0; id < lines().size(); ++id) {
      const Index bound = lines()[id].intent.bound(limit);
      if (bound != limit && is_alive(id)) limit = bound;
    }
    return limit;
  }

  // The rest need the table lock.

  // Frees the roles of the dead, after calling evict(id) for each.
  void reap(const std::function<void(std::size_t)>& evict) const {
    bool any_alive = false;
    for (std::size_t id = 0; id < lines().size(); ++id) {
      if (process(id) == 0) continue;
      if (is_alive(id)) {
        any_alive = true;
      } else if (process(id) != 0) {  // Or it has just left.
        died().store(1, arch::relaxed);
        if (evict) evict(id);
        lines()[id].process.store(0, arch::relaxed);
      }
    }
    if (any_alive && are_dead()) died().store(0, arch::relaxed);
  }

  std::optional<std::size_t> take(const File& own) const {
    for (std::size_t id = 0; id < lines().size(); ++id) {
      if (!own.try_lock(lock_of(id))) continue;
      Intent<arch::StdBackend>::Announcer{&lines()[id].intent}.withdraw();
      lines()[id].process.store(this_process(), arch::relaxed);
      died().store(0, arch::relaxed);
      return id;
    }
    return std::nullopt;
  }

 private:
  arch::Atomic<std::uint32_t, arch::StdBackend>& died() const noexcept {
    auto* const flags =
        reinterpret_cast<arch::Atomic<std::uint32_t, arch::StdBackend>*>(
            segment_->mapping.get() + arch::kPadding);
    return flags[producers_ ? 0 : 1];
  }

  const Segment* segment_;
  bool producers_;
  std::size_t first_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_ROLES_H_
