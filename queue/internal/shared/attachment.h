// One handle's role in a segment, from which it keeps watch on the others.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_ATTACHMENT_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_ATTACHMENT_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "acqrel/arch/internal/coarse_clock.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/shared/damage.h"
#include "acqrel/queue/internal/shared/lost_slots.h"
#include "acqrel/queue/internal/shared/repair.h"
#include "acqrel/queue/internal/shared/roles.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/internal/waiting/wait_loop.h"

namespace acqrel::internal {

inline Error read_only_error(const std::string& name) {
  return about(name, error_from(make_error_code(std::errc::permission_denied),
                                "it was opened read-only"));
}

class Attachment {
 public:
  Attachment(std::shared_ptr<const Segment> segment, bool produces)
      : fork_mark_(fork_mark_of(*segment)),
        segment_(std::move(segment)),
        own_side_(*segment_, produces),
        other_side_(*segment_, !produces),
        produces_(produces) {}
  Attachment(const Attachment&) = delete;
  Attachment& operator=(const Attachment&) = delete;

  ~Attachment() {
    const auto guard = locks().hold();
    if (!id_ || is_inherited()) return;
    own_side_.reap();  // Those who died before it left were not the last.
    own_side_.set_process(*id_, 0);
    if (is_lock_free(segment_->preamble.kind))
      locks().unlock(own_side_.slot_lock_of(*id_));
    locks().unlock(own_side_.lock_of(*id_));
    own_side_.note_departure();
  }

  // A reader of a read-only segment takes no role.
  Result<void, Error> attach() {
    if (!segment_->is_writable)
      return produces_ ? read_only_error(segment_->name)
                       : Result<void, Error>();
    auto guard = locks().hold();
    if (!locks().prepare(segment_->path()))
      return failed_call(segment_->name, "cannot attach");
    // A process of the first release has this for microseconds, unless stopped.
    const bool has_table = try_briefly(
        [this] { return locks().try_lock(Roles::kTableLock, F_RDLCK); },
        [&](auto pause) {
          guard.unlock();
          pause();
          guard.lock();
        });
    const ScopeExit unlock([this] { locks().unlock(Roles::kTableLock); });
    // A search may find each role held, though they never all were at once.
    for (std::uint32_t departures = 0;;) {
      Result<void, Error> taken = take_role(has_table);
      if (taken || taken.error().code() != SharedErrc::role_taken) return taken;
      const std::uint32_t before =
          std::exchange(departures, own_side_.departures());
      if (departures == before) return taken;
    }
  }

  std::size_t role() const noexcept { return *id_; }
  bool is_inherited() const noexcept { return fork_mark_.is_inherited(); }
  bool may_write() const noexcept { return id_.has_value(); }
  bool can_be_woken() const noexcept {
    return may_write() &&
           flag_of(*segment_, Flag::naps).load(arch::relaxed) == 0;
  }

  // Once a WaitSet has found only dead peers, every call says so at once.
  void report_death() noexcept { reports_death_ = true; }
  bool reports_death() const noexcept { return reports_death_; }

  // Once watch() has found damage, each call that cannot go on says so.
  bool has_found_damage() const noexcept { return has_found_damage_; }

  // Whether there is anything for watch() to find. Any thread may call the
  // result.
  auto death_check() const {
    return [segment = segment_, peers = other_side_] {
      return peers.has_deaths();
    };
  }

  Intent<arch::StdBackend>::Announcer intent() const noexcept {
    return {intent_};
  }

  // For a caller that polls instead of waiting. It counts the calls too, since
  // the clock may stand still.
  bool is_time_to_watch() noexcept {
    const auto now = arch::internal::coarse_now();
    if (now < next_watch_ && ++misses_ < kMissesPerWatch) return reports_death_;
    misses_ = 0;
    next_watch_ = now + kWatchInterval;
    return true;
  }

  // Clears the dead out of `side`'s way. Returns whether only dead peers are
  // left.
  template <typename Side>
  [[gnu::cold, gnu::noinline]] bool watch(Side& side) {
    // First, so that whatever those dead have left is cleared up below.
    const bool are_dead = other_side_.are_dead();
    // A repair would take a wild index for the claims of the dead.
    has_found_damage_ = has_found_damage_ || is_damaged(side);
    if (may_write() && !has_found_damage_) {
      // Only a process that was stopped as it freed this role can have cleared
      // it.
      if (own_side_.process(*id_) == 0)
        own_side_.set_process(*id_, this_process());
      // A peer of release 1a1e439 sets only the flag.
      if (!can_be_woken()) {
        side.ring().state().not_empty().stop_waking();
        side.ring().state().not_full().stop_waking();
      }
      using Repairs = Repair<typename Side::Ring>;
      Repairs::evict_dead(side.ring(), produces_ ? other_side_ : own_side_);
      step_over_dead(side);
      other_side_.reap();
      if (++watches_ > side.ring().capacity() / kSlotsPerWatch) {
        watches_ = 0;
        recover_slots(side.ring());
      }
    }
    reports_death_ = reports_death_ && are_dead;
    return are_dead;
  }

  template <typename Ring>
  void recover_slots(const Ring& ring) const {
    if constexpr (LosesSlots<Ring>) {
      if (produces_) free_lost_slots(ring, *segment_, *id_);
    }
  }

 private:
  // Enough failed calls to outweigh the system calls of one watch.
  static constexpr std::size_t kMissesPerWatch = 4096;
  // A larger ring is searched for lost slots less often, to bound the cost.
  static constexpr std::size_t kSlotsPerWatch = 4096;

  template <typename Side>
  void step_over_dead(Side& side) const {
    using Repairs = Repair<typename Side::Ring>;
    if constexpr (Side::kTraits.can_force) {
      // A force_push claims from the head, as a consumer does.
      Repairs::step_over_dead(side, BothRoles{own_side_, other_side_});
    } else {
      // Only with subscribers can a dead peer on its own side be in the way.
      const bool is_own =
          produces_ && has_subscriptions(segment_->preamble.kind);
      Repairs::step_over_dead(side, is_own ? own_side_ : other_side_);
    }
  }

  FileLocks& locks() const noexcept { return segment_->locks; }

  // A reader that takes no role has nothing that a child could inherit.
  [[ACQREL_LOCAL]] static ForkMark fork_mark_of(const Segment& segment) {
    static constexpr std::uint32_t kAlways = 0;
    if (!segment.is_writable) return {&kAlways, kAlways};
    const auto guard = segment.locks.hold();
    return segment.locks.fork_mark();
  }

  Result<void, Error> take_role(bool has_table) {
    const std::size_t most = own_side_.lines().size();
    const bool subscribes =
        !produces_ && has_subscriptions(segment_->preamble.kind);
    for (std::size_t id = 0; id < most; ++id) {
      // Whoever has the table could yet evict the subscriber in a dead one's
      // place.
      if (!has_table && subscribes && own_side_.process(id) != 0) continue;
      if (locks().try_lock(own_side_.lock_of(id))) {
        id_ = id;
        intent_ = &own_side_.lines()[id].intent;
        intent().withdraw();
        if (is_lock_free(segment_->preamble.kind))
          locks().try_lock(own_side_.slot_lock_of(id));
        own_side_.set_process(id, this_process());
        own_side_.reap();
        return {};
      }
      if (errno != EAGAIN) return failed_call(segment_->name, "cannot lock it");
    }
    const std::string side = produces_ ? "producer" : "consumer";
    return about(
        segment_->name,
        error_from(
            SharedErrc::role_taken,
            most == 1
                ? "process " + decimal(own_side_.process(0)) + " is the " + side
                : "all " + decimal(most) + " " + side + " roles are in use"));
  }

  ForkMark fork_mark_;
  Intent<arch::StdBackend>* intent_ = nullptr;
  std::shared_ptr<const Segment> segment_;
  Roles own_side_;
  Roles other_side_;
  bool produces_;
  bool reports_death_ = false;
  bool has_found_damage_ = false;
  std::optional<std::size_t> id_;
  std::size_t misses_ = 0;   // Since the last watch.
  std::size_t watches_ = 0;  // Since the last search for lost slots.
  std::chrono::nanoseconds next_watch_{};
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_ATTACHMENT_H_
