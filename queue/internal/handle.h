// What every handle is built on. An algorithm's `Side` claims slots and then
// fills or empties them; this adds closing, waiting and waking around the
// claim.
//
// A Side has:
//   kWrites, ring()
//   kCompetes       whether several handles claim from one cursor
//   claim(wanted)   some of what was wanted, or `full` or `empty`. A side that
//                   competes is also given a witness.
//   pace(wanted)    see pacing.h
// and, where they apply:
//   is_held_up()    whether that `full` or `empty` is really `busy`. A waiting
//                   call seldom cares, and asking costs the other side a line.
//   expect()        comes before each attempt of a call that is waiting
//   notify()        wakes whoever follows it on its own side
//   repair(peers)   steps over what dead processes have claimed

#ifndef ACQREL_QUEUE_INTERNAL_HANDLE_H_
#define ACQREL_QUEUE_INTERNAL_HANDLE_H_

#include <cstddef>
#include <utility>

#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/waiting.h"
#include "acqrel/queue/internal/witness.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// The time limit of a try_ call.
struct NoWait {};

// `Lease` is the right to be this side. Between processes it also keeps watch.
// Results on the fast path are not const, which GCC 12 would keep in memory.
template <typename Side, typename Wait, typename Lease>
class Handle {
 public:
  Handle(Lease lease, Side side)
      : side_(std::move(side)), lease_(std::move(lease)) {}

 protected:
  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t wanted, NoWait) {
    Result<std::size_t> count = attempt(wanted);
    if (count) [[likely]]
      return count;
    if constexpr (kBetweenProcesses) {
      if (lease_->is_time_to_watch()) [[unlikely]] {
        watch();
        count = attempt(wanted);
      }
    }
    return explained(count);
  }

  template <typename Limit>
  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t wanted, Limit limit) {
    side_.pace(wanted);
    Result<std::size_t> count = attempt(wanted);
    if (!worth_waiting(count)) [[likely]]
      return count;
    Gate<typename Side::Ring::Backend>& gate =
        Side::kWrites ? signals().room : signals().items;
    if constexpr (kBetweenProcesses) {
      return keep_trying<Wait>(&gate, patience_, limit, Again{*this, wanted},
                               Watch{*this});
    } else {
      return keep_trying<Wait>(&gate, patience_, limit, Again{*this, wanted},
                               nullptr);
    }
  }

  // Call when done with the claimed slots.
  [[ACQREL_INLINE]] void finish() const noexcept {
    witness().withdraw();
    // Another process may sleep, whatever this one's policy.
    if constexpr (Wait::kSleeps || kBetweenProcesses) {
      (Side::kWrites ? signals().items : signals().room).notify();
      if constexpr (requires { side_.notify(); }) side_.notify();
    }
  }

  auto& signals() const noexcept { return side_.ring().signals(); }
  const Lease& lease() const noexcept { return lease_; }
  Side& side() noexcept { return side_; }
  const Side& side() const noexcept { return side_; }

 private:
  static constexpr bool kBetweenProcesses =
      requires(Lease lease) { lease->is_time_to_watch(); };

  // Lambdas, but sure to be inlined: a handle whose address never escapes can
  // live in registers.
  struct Again {
    [[ACQREL_INLINE]] Result<std::size_t> operator()() const {
      if constexpr (requires { handle.side_.expect(); }) handle.side_.expect();
      return handle.attempt(wanted);
    }
    Handle& handle;
    std::size_t wanted;
  };
  struct Watch {
    [[ACQREL_INLINE]] bool operator()() const { return handle.watch(); }
    Handle& handle;
  };

  [[ACQREL_INLINE]] Result<std::size_t> attempt(std::size_t wanted) {
    // Producers that compete learn of a close from their cursor.
    if (Side::kWrites && !Side::kCompetes && signals().refuses_pushes())
        [[unlikely]]
      return Status::closed;
    for (bool was_closed = false;; was_closed = true) {
      Result<std::size_t> count = witnessed_claim(wanted);
      if (Side::kWrites || count != Status::empty) [[likely]]
        return count;
      if (was_closed)
        return explained(count) == Status::busy ? Status::busy : Status::closed;
      // If closed, look again: a push may have come between the two loads.
      if (!signals().is_closed()) return count;
    }
  }

  [[ACQREL_INLINE]] Result<std::size_t> witnessed_claim(std::size_t wanted) {
    if constexpr (Side::kCompetes) {
      Result<std::size_t> count = side_.claim(wanted, witness());
      if (!count) witness().withdraw();
      return count;
    } else {
      return side_.claim(wanted);
    }
  }

  [[ACQREL_INLINE]] Result<std::size_t> explained(
      Result<std::size_t> count) const {
    if constexpr (requires { side_.is_held_up(); }) {
      if (worth_waiting(count) && side_.is_held_up()) return Status::busy;
    }
    return count;
  }

  // Returns whether the peers are dead. A copy, so that `side_` does not
  // escape.
  [[ACQREL_INLINE]] bool watch() {
    Side side = side_;
    const bool died = lease_->watch(side);
    side_ = side;
    return died;
  }

  auto witness() const noexcept {
    if constexpr (kBetweenProcesses && Side::kCompetes) {
      return lease_->witness();
    } else {
      return NoWitness{};
    }
  }

  Side side_;
  Patience patience_;
  [[no_unique_address]] Lease lease_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLE_H_
