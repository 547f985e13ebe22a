// What every handle is built on. A call claims slots, uses them and finishes.
// The claim is the side's own try_claim(), inline, or else claim_slowly().

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_HANDLE_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_HANDLE_H_

#include <cstddef>
#include <utility>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/handles/outliving.h"
#include "acqrel/queue/internal/handles/slow_path.h"
#include "acqrel/queue/internal/storage/elements.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// `Lease` is the right to be this side. It is false once it has been moved
// from.
template <typename S, typename Wait, typename Lease>
class Handle {
 public:
  Handle(Lease lease, S side)
      : lease_(std::move(lease)), side_(std::move(side)) {}
  Handle(const Handle&) = default;
  Handle& operator=(const Handle&) = default;

  // What is moved from has no fast path, so only the slow one checks for it.
  Handle(Handle&& other) noexcept
      : lease_(std::move(other.lease_)),
        side_(std::move(other.side_)),
        budget_(other.budget_) {
    other.side_.forget();
  }
  Handle& operator=(Handle&& other) noexcept {
    if (this == &other) return *this;
    check_not_outliving();
    side_ = std::move(other.side_);
    lease_ = std::move(other.lease_);
    other.side_.forget();
    return *this;
  }
  ~Handle() { check_not_outliving(); }

  // As the queue's own. The handle itself must still end before its queue.
  void close() {
    check_live();
    if constexpr (requires { side_.close(); }) {
      side_.close();
    } else {
      side_.ring().close();
    }
  }
  bool is_closed() const {
    check_not_moved();
    return state().is_closed();
  }

 protected:
  // Claims all that is asked. Returns Status{} if it has.
  template <typename Request, typename Limit>
  [[ACQREL_INLINE]] Status claim(Request request, Limit limit) {
    if constexpr (kDebug) check_not_lending();
    if (!is_stopped(limit) && side_.try_claim(request)) [[likely]]
      return Status{};
    return go_slowly(request, limit).status;
  }

  // Claims from one slot to `count`.
  template <typename Limit>
  [[ACQREL_INLINE]] Result<std::size_t> claim_up_to(std::size_t count,
                                                    Limit limit) {
    check_not_lending();
    if (!is_stopped(limit) && side_.try_claim(UpTo{count})) [[likely]]
      return count;
    const Claimed claimed = go_slowly(UpTo{count}, limit);
    if (claimed.status != Status{}) return claimed.status;
    return claimed.count;
  }

  // Ends a claim. `unused` is what an exception has left of it.
  void finish(std::size_t unused = 0) noexcept {
    if (unused != 0) [[unlikely]]
      side_.cancel(unused);
    side_.finish();
    if constexpr (kNotifies) {
      event_of<!S::kTraits.writes>(state()).notify();
      side_.notify();
    }
  }

  // For a call that changes nothing.
  void check_not_moved() const {
    require(static_cast<bool>(lease_), kMovedFrom);
    check_not_outliving();
  }
  void check_live() const {
    check_not_moved();
    side_.check_usable();
  }

  // For as long as the user's function runs on a claimed slot.
  [[nodiscard]] auto lending() noexcept {
    if constexpr (kDebug) is_lending_ = true;
    return ScopeExit([this] {
      if constexpr (kDebug) is_lending_ = false;
    });
  }
  void check_not_lending() const {
    check_not_outliving();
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

  using Cursor = typename S::Cursor;
  static constexpr bool kNotifies =
      Wait::kSleeps || (S::kHasOtherPolicies && !kNaps<Wait>);

  void check_not_outliving() const noexcept {
    // A handle of a segment keeps it mapped.
    if constexpr (kDebug && !S::kHasOtherPolicies) {
      if (lease_) check_queue_is_there(side_.ring());
    }
  }

  template <typename Request, typename Limit>
  [[ACQREL_INLINE]] Claimed go_slowly(Request request, Limit limit) {
    const bool is_live = static_cast<bool>(lease_);
    const SlowLimit<Wait, Limit> slow_limit = limit;
    Cursor& own = side_;
    if constexpr (requires { own.adopt(own); }) {
      // On copies, since a handle whose address never escapes can stay in
      // registers throughout a loop. That shows only where calls are shortest.
      Cursor cursor = own;
      SpinBudget budget = budget_;
      const Claimed claimed =
          claim_slowly<Wait>(cursor, budget, is_live, request, slow_limit);
      own.adopt(cursor);
      budget_ = budget;
      return claimed;
    } else {
      return claim_slowly<Wait>(own, budget_, is_live, request, slow_limit);
    }
  }

  Lease lease_;  // First, since it must outlast whatever the side holds.
  S side_;
  SpinBudget budget_;
  bool is_lending_ = false;  // Kept only in a debug build.
  ItemAlignment<alignof(typename S::Ring::value_type)> alignment_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_HANDLE_H_
