// One handle's role in a segment, from which it keeps watch on the others.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_ATTACHMENT_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_ATTACHMENT_H_

#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <thread>
#include <utility>

#include "acqrel/arch/internal/coarse_clock.h"
#include "acqrel/queue/internal/shared/repair.h"
#include "acqrel/queue/internal/shared/roles.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/internal/waiting/wait_loop.h"

namespace acqrel::internal {

class Attachment {
 public:
  static constexpr bool kShared = true;
  using Evict = std::function<void(std::size_t)>;

  // `evict` removes a dead consumer from the structure, if that needs doing.
  Attachment(std::shared_ptr<const Segment> segment, bool produces,
             Evict evict = {})
      : segment_(std::move(segment)),
        evict_(std::move(evict)),
        own_side_(*segment_, produces),
        other_side_(*segment_, !produces),
        produces_(produces) {}
  Attachment(const Attachment&) = delete;
  Attachment& operator=(const Attachment&) = delete;

  ~Attachment() {
    if (!id_ || is_inherited()) return;
    own_side_.lines()[*id_].process.store(0, arch::relaxed);
    file_->unlock(own_side_.lock_of(*id_));  // A forked child may hold it open.
  }

  Result<void, Error> attach() {
    if (!file_.emplace(segment_->file.reopen()))
      return failed_call(segment_->name, "cannot attach");
    // It can be held for long only by a process that has been stopped.
    for (int tries = 0; !file_->try_lock(Roles::kTableLock); ++tries) {
      if (tries == 10'000)
        return failed_call(segment_->name,
                           "another process holds the table of roles");
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
    const ScopeExit unlock([this] { file_->unlock(Roles::kTableLock); });
    reap();
    id_ = own_side_.take(*file_);
    if (id_) return {};
    const std::string side = produces_ ? "producer" : "consumer";
    const std::size_t most = own_side_.lines().size();
    return about(
        segment_->name,
        error_from(SharedErrc::role_taken,
                   most == 1
                       ? "process " + std::to_string(own_side_.process(0)) +
                             " is the " + side
                       : "all " + std::to_string(most) + " " + side +
                             " roles are in use"));
  }

  std::size_t role() const noexcept { return *id_; }
  bool is_inherited() const noexcept { return process_ != this_process(); }

  Intent<arch::StdBackend>::Announcer intent() const noexcept {
    return {&own_side_.lines()[*id_].intent};
  }

  // For a caller that polls instead of waiting.
  bool is_time_to_watch() noexcept {
    const auto now = arch::internal::coarse_now();
    if (now < next_watch_) return false;
    next_watch_ = now + kWatchInterval;
    return true;
  }

  // Clears the dead out of `side`'s way. Returns whether only dead peers are
  // left.
  template <typename Side>
  [[gnu::cold, gnu::noinline]] bool watch(Side& side) {
    if (file_->try_lock(Roles::kTableLock)) {
      reap();
      file_->unlock(Roles::kTableLock);
    }
    Repair<typename Side::Ring>::step_over_dead(side, other_side_);
    return other_side_.are_dead();
  }

 private:
  void reap() const {
    Roles(*segment_, true).reap({});
    Roles(*segment_, false).reap(evict_);
  }

  std::shared_ptr<const Segment> segment_;
  Evict evict_;
  Roles own_side_;
  Roles other_side_;
  bool produces_;
  std::optional<File> file_;
  std::optional<std::size_t> id_;
  std::uint32_t process_ = this_process();
  std::chrono::nanoseconds next_watch_{};
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_ATTACHMENT_H_
