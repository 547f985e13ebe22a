// A side whose peers are other processes. It announces its claims, refuses to
// work in a forked child, and watches for deaths when it cannot go on.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_SHARED_SIDE_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_SHARED_SIDE_H_

#include <cstddef>

#include "acqrel/queue/internal/handles/slow_path.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel::internal {

inline constexpr const char* kInherited =
    "acqrel: a forked child cannot use its parent's handle; make a new one";
inline constexpr const char* kReadOnlyClose =
    "acqrel: close() of a queue that was opened read-only";

// `Role` is an Attachment, which the handle's lease owns.
template <typename S, typename Role>
class SharedSide : public S {
  static constexpr bool kAnnounces = S::kTraits.competes;

 public:
  using Cursor = SharedSide;
  static constexpr bool kHasOtherPolicies = true;

  SharedSide(const S& side, Role& role) : S(side), role_(&role) {}

  Role& role() const noexcept { return *role_; }
  bool is_usable() const noexcept { return !role_->is_inherited(); }
  void check_usable() const { require(is_usable(), kInherited); }
  void forget() noexcept {
    S::forget();
    role_ = nullptr;
  }

  void close() const {
    require(role_->may_write(), kReadOnlyClose);
    close_unregistered(this->ring());
  }

  template <typename Request>
    requires Claims<S, Request>
  bool try_claim(Request request) noexcept {
    if (role_ == nullptr || !is_usable()) [[unlikely]]
      return false;
    if constexpr (kAnnounces) {
      const bool claimed = S::try_claim(request, role_->intent());
      if (!claimed) finish();
      return claimed;
    } else {
      return S::try_claim(request);
    }
  }

  Result<std::size_t> claim(auto request, Pause pause) noexcept {
    if constexpr (kAnnounces) {
      Result<std::size_t> claimed = S::claim(request, pause, role_->intent());
      if (!claimed) finish();
      return unless_damaged(claimed);
    } else {
      return unless_damaged(S::claim(request, pause));
    }
  }

  Result<bool> claim_oldest() noexcept {
    if constexpr (kAnnounces) {
      return S::claim_oldest(role_->intent());
    } else {
      return S::claim_oldest();
    }
  }

  // A reader's probe steps over holes. A writer's claims nothing, and it may
  // have a reservation open.
  Result<std::size_t> probe() noexcept {
    if constexpr (kAnnounces && !S::kTraits.writes) {
      Result<std::size_t> found = S::probe(role_->intent());
      finish();
      return unless_damaged(found);
    } else {
      return unless_damaged(S::probe());
    }
  }

  void finish() noexcept {
    S::finish();
    if constexpr (kAnnounces) role_->intent().withdraw();
  }

 private:
  Result<std::size_t> unless_damaged(
      Result<std::size_t> result) const noexcept {
    if (would_block(result) && role_->has_found_damage())
      return Status::damaged;
    return result;
  }

  Role* role_;
};

template <typename Wait, typename S, typename Role, typename Request,
          typename Limit>
[[gnu::noinline]] Claimed claim_slowly(SharedSide<S, Role>& side,
                                       SpinBudget& budget, bool is_live,
                                       Request request, Limit limit) {
  require(is_live, kMovedFrom);
  side.check_usable();
  Result<std::size_t> claimed = first_attempt<Wait>(side, request, limit);
  if (!would_block(claimed)) return claimed;

  // Watching takes system calls, which a try_ call under NapWait never makes.
  Role& role = side.role();
  if (kWaits<Limit> ? role.reports_death()
                    : !kNaps<Wait> && role.is_time_to_watch()) {
    role.watch(side);
    claimed = attempt<Wait>(side, request);
    if (!would_block(claimed)) return claimed;
    if (role.reports_death()) return Status::peer_died;
  }
  auto event = event_of<S::kTraits.writes>(side.ring().state());
  if (kWaits<Limit> && !role.can_be_woken()) event = {};
  return wait_or_explain<Wait>(side, budget, request, limit, claimed.error(),
                               event, [&] { return role.watch(side); });
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_SHARED_SIDE_H_
