// What every handle is built on: closing, waiting and waking around a claim.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_HANDLE_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_HANDLE_H_

#include <cstddef>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/internal/waiting/wait_loop.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

inline constexpr const char* kMovedFrom =
    "acqrel: this handle has been moved from";
inline constexpr const char* kInherited =
    "acqrel: a forked child cannot use its parent's handle; make a new one";
inline constexpr const char* kReadOnlyClose =
    "acqrel: close() of a queue that was opened read-only";

template <typename Lease>
[[ACQREL_INLINE]] inline void check_lease(const Lease& lease) {
  require(static_cast<bool>(lease), kMovedFrom);
  if constexpr (Lease::element_type::kShared)
    require(!lease->is_inherited(), kInherited);
}

// `Lease` points to the right to be this side. Between processes that also
// keeps watch on the peers. Results on the fast path are not const, which
// GCC 12 would keep in memory.
template <Side S, typename Wait, typename Lease>
class Handle {
 public:
  Handle(Lease lease, S side)
      : lease_(std::move(lease)), side_(std::move(side)) {}
  Handle(const Handle&) = default;
  Handle& operator=(const Handle&) = default;

  // What is moved from covers nothing, so only the slow path need check for it.
  Handle(Handle&& other) noexcept
      : lease_(std::move(other.lease_)),
        side_(std::move(other.side_)),
        budget_(other.budget_) {
    other.side_.forget();
  }
  Handle& operator=(Handle&& other) noexcept {
    if (this == &other) return *this;
    side_ = std::move(other.side_);
    lease_ = std::move(other.lease_);
    other.side_.forget();
    return *this;
  }

  // As the queue's own. The handle itself must still end before its queue.
  void close() {
    check_live();
    if constexpr (kShared) {
      require(lease_->may_write(), kReadOnlyClose);
      close_unregistered(side_.ring());
    } else if constexpr (kTraits.segmented) {
      side_.close();
    } else {
      side_.ring().close();
    }
  }
  bool is_closed() const { return check_not_moved(), state().is_closed(); }

 protected:
  template <typename Request, typename Limit>
  [[ACQREL_INLINE]] Result<std::size_t> claim(Request request, Limit limit) {
    constexpr bool kWaits = !std::is_base_of_v<NoWait, Limit>;
    // Under SpinWait and NapWait, a try_ call never pauses.
    constexpr bool kPauses = kPaces<Wait> && (kWaits || Wait::kYields) &&
                             !std::is_same_v<Limit, NoPause>;
    check_not_lending();
    if (is_stopped(limit)) [[unlikely]]
      return check_live(), Status::cancelled;
    if (is_refused(side_)) [[unlikely]]
      return check_live(), Status::closed;
    if (!side_.covers(request)) [[unlikely]] {
      check_live();
      side_.prepare(request, Pause{kPauses});
    } else {
      check_not_inherited();
    }
    Result<std::size_t> claimed = attempt(side_, lease_.get(), request);
    if (!would_block(claimed)) [[likely]]
      return claimed;
    // The first spins are inline, so that nothing stands between an item's
    // arrival and its use.
    if constexpr (kWaits && !Timed<Limit>) {
      for (int spins = budget_.yields_first() ? 0 : Machine::kSpinsBeforeClock;
           spins != 0; --spins) {
        Machine::relax();
        claimed = attempt_again(side_, lease_.get(), request);
        if (!would_block(claimed)) return budget_.earn(), claimed;
      }
    } else if constexpr (kTraits.prefetches && kPauses) {
      side_.prefetch_next();
    }
    if constexpr (kWaits || (kShared && !kNaps<Wait>)) {
      if (!kWaits && !is_time_to_watch()) return explained(claimed);
      // Copies, since a handle whose address never escapes lives in registers.
      S side = std::move(side_);
      SpinBudget budget = budget_;
      claimed = retry(side, budget, lease_.get(), request, limit);
      side_ = std::move(side);
      budget_ = budget;
    }
    return explained(claimed);
  }

  // Ends a claim. `unused` is what an exception has left of it.
  [[ACQREL_INLINE]] void finish(
      [[maybe_unused]] std::size_t unused = 0) noexcept {
    if constexpr (kTraits.competes) {
      if (unused != 0) [[unlikely]]
        side_.cancel(unused);
    }
    intent(lease_.get()).withdraw();
    if constexpr (kNotifies) {
      event_of<!kTraits.writes>(side_).notify();
      if constexpr (kTraits.has_followers) side_.notify();
    }
  }

  [[ACQREL_INLINE]] void check_live() const { check_lease(lease_); }

  // For a call that changes nothing.
  void check_not_moved() const {
    require(static_cast<bool>(lease_), kMovedFrom);
  }

  // For a call that has found the handle not to be moved from.
  [[ACQREL_INLINE]] void check_not_inherited() const {
    require(!is_inherited(), kInherited);
  }
  [[ACQREL_INLINE]] bool is_inherited() const noexcept {
    if constexpr (kShared) return lease_->is_inherited();
    return false;
  }

  // A handle that has been moved from has nothing reserved or peeked either.
  [[noreturn, ACQREL_INLINE]] void misuse(const char* cause) const {
    check_live(), usage_error(cause);
  }

  // For as long as the user's function runs on a claimed slot.
  [[nodiscard, ACQREL_INLINE]] auto lending() noexcept {
    if constexpr (kDebug) is_lending_ = true;
    return ScopeExit([this]() ACQREL_INLINE_LAMBDA {
      if constexpr (kDebug) is_lending_ = false;
    });
  }
  void check_not_lending() const {
    require(!kDebug || !is_lending_,
            "acqrel: a function given to consume() cannot use the same handle");
  }

  auto& state() const noexcept { return side_.ring().state(); }
  const Lease& lease() const noexcept { return lease_; }
  S& side() noexcept { return side_; }
  const S& side() const noexcept { return side_; }

 private:
  template <typename>
  friend class HandleProbe;

  using Role = typename Lease::element_type;
  using Machine = arch::internal::Machine<typename S::Ring::Backend>;
  static constexpr SideTraits kTraits = S::kTraits;
  static constexpr bool kShared = Role::kShared;
  // Another process may sleep, whatever this one's policy.
  static constexpr bool kNotifies = Wait::kSleeps || (kShared && !kNaps<Wait>);

  template <bool OfWriters>
  static auto event_of(const S& side) noexcept {
    return OfWriters ? side.ring().state().not_full()
                     : side.ring().state().not_empty();
  }

  // Producers that share a tail learn of a close from that instead.
  [[ACQREL_INLINE]] static bool is_refused(const S& side) noexcept {
    return kTraits.writes && (!kTraits.competes || kTraits.lock_free) &&
           side.ring().state().refuses_pushes();
  }

  [[ACQREL_INLINE]] static bool is_busy(const S& side) noexcept {
    if constexpr (kTraits.can_be_busy) return side.is_busy();
    return false;
  }

  [[ACQREL_INLINE]] Result<std::size_t> explained(
      Result<std::size_t> claimed) const noexcept {
    return would_block(claimed) && is_busy(side_) ? Status::busy : claimed;
  }

  bool is_time_to_watch() const noexcept {
    if constexpr (kShared) return lease_->is_time_to_watch();
    return false;
  }

  static auto intent(Role* role) noexcept {
    const auto own = [&] {
      if constexpr (kShared && kTraits.competes) {
        return role->intent();
      } else {
        return NoIntent{};
      }
    }();
    return std::conditional_t<kNaps<Wait>,
                              NoBackoff<std::remove_const_t<decltype(own)>>,
                              decltype(own)>{own};
  }

  template <typename Request>
  [[ACQREL_INLINE]] static Result<std::size_t> ask(S& side, Role* role,
                                                   Request request) {
    if constexpr (!std::is_same_v<Request, Probe>) {
      Result<std::size_t> claimed = side.claim(request, intent(role));
      if (!claimed) intent(role).withdraw();
      return claimed;
    } else if constexpr (kTraits.probes) {
      // A writer's probe claims nothing, and it may have a reservation open.
      const ScopeExit end([&] {
        if (!kTraits.writes) intent(role).withdraw();
      });
      return side.probe(intent(role));
    } else {
      return side.claim(UpTo{1}, intent(role));
    }
  }

  template <typename Request>
  [[ACQREL_INLINE]] static Result<std::size_t> attempt(S& side, Role* role,
                                                       Request request) {
    for (bool was_closed = false;; was_closed = true) {
      Result<std::size_t> claimed = ask(side, role, request);
      if (claimed) [[likely]]
        return claimed;
      if (kTraits.writes && claimed == Status::closed)
        side.ring().state().finish_closing();
      if (kTraits.writes || claimed != Status::empty) return claimed;
      if (was_closed) return is_busy(side) ? Status::busy : Status::closed;
      // If closed, look again: a push may have come between the two loads.
      if (!side.ring().state().is_closed()) return claimed;
    }
  }

  template <typename Request>
  [[ACQREL_INLINE]] static Result<std::size_t> attempt_again(S& side,
                                                             Role* role,
                                                             Request request) {
    if (is_refused(side)) return Status::closed;
    if constexpr (kTraits.prefetches) side.prefetch_next();
    if (!side.covers(request)) side.prepare(request, Pause::never);
    return attempt(side, role, request);
  }

  template <typename Request, typename Limit>
  [[gnu::noinline]] static Result<std::size_t> retry(
      S& side, SpinBudget& budget, Role* role, Request request, Limit limit) {
    Result<std::size_t> claimed = kTraits.writes ? Status::full : Status::empty;
    const auto done = [&] {
      return !would_block(claimed = attempt_again(side, role, request));
    };
    constexpr bool kWaits = !std::is_base_of_v<NoWait, Limit>;
    if constexpr (kShared) {
      if (!kWaits || role->reports_death()) {
        role->watch(side);
        if (!done() && role->reports_death()) return Status::peer_died;
        if (!kWaits || !would_block(claimed)) return claimed;
      }
    }
    const auto event = event_of<kTraits.writes>(side);
    Result<void> waited;
    if constexpr (kWaits && kShared) {
      waited = wait_until<Wait>(
          role->can_be_woken() ? event : decltype(event)(), budget, limit, done,
          [&] { return role->watch(side); });
    } else if constexpr (kWaits) {
      waited = wait_until<Wait>(event, budget, limit, done, nullptr);
    }
    return waited ? claimed : waited.error();
  }

  Lease lease_;  // First, since it must outlast whatever the side holds.
  S side_;
  SpinBudget budget_;
  bool is_lending_ = false;  // Kept only in a debug build.
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_HANDLE_H_
