// Asks a handle whether its next call would wait, and takes nothing from it.

#ifndef ACQREL_QUEUE_INTERNAL_WAIT_SET_PROBE_H_
#define ACQREL_QUEUE_INTERNAL_WAIT_SET_PROBE_H_

#include <cstddef>
#include <type_traits>

#include "acqrel/queue/internal/handles/handle.h"

namespace acqrel::internal {

// Some handles keep their base private.
struct HandleAccess {
  template <typename S, typename Wait, typename Lease>
  static Handle<S, Wait, Lease>& base(Handle<S, Wait, Lease>& handle) {
    return handle;
  }

  template <typename H>
  static auto of(H& handle) -> decltype(base(handle)) {
    return base(handle);
  }
};

template <typename H>
concept AnyHandle = requires(H& handle) { HandleAccess::of(handle); };

template <typename H>
class HandleProbe;

template <typename S, typename Wait, typename Lease>
class HandleProbe<Handle<S, Wait, Lease>> {
  using H = Handle<S, Wait, Lease>;
  static_assert(H::kNotifies,
                "a WaitSet's member must be woken by its peers: its queue "
                "needs SleepWait or BlockWait, or between processes any policy "
                "but NapWait");

 public:
  using Backend = typename S::Ring::Backend;
  static constexpr bool kShared = S::kHasOtherPolicies;
  static constexpr bool kReadsClock = !std::is_base_of_v<SpinWait, Wait>;

  explicit HandleProbe(H& handle) : handle_(&handle) { handle.check_live(); }

  // Status{} if it is ready, and otherwise why not.
  Status look(Pause pause) const {
    H& handle = *handle_;
    handle.check_live();
    handle.check_not_lending();
    S& side = handle.side_;
    if (!kPaces<Wait>) pause = Pause::never;
    if constexpr (Claims<S, UpTo>) {
      side.pace(UpTo{1}, pause);
    } else if constexpr (Claims<S, NextRecord>) {
      side.pace(NextRecord{}, pause);
    }
    const Result<std::size_t> found = attempt<Wait>(side, Probe{});
    return would_block(found) ? found.error() : Status{};
  }

  Index calls() const noexcept {
    if constexpr (Claims<S, UpTo>) return traffic_of(side());
    return traffic_of(side()) / slots_per_call(NextRecord{});
  }
  bool is_busy() const noexcept { return side().is_busy(); }
  EventCount<Backend> event() const noexcept {
    return event_of<S::kTraits.writes>(side().ring().state());
  }
  S& side() const noexcept { return handle_->side_; }
  auto& role() const noexcept { return *handle_->lease_; }

 private:
  H* handle_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_PROBE_H_
