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
//   notify()        wakes whoever follows it on its own side

#ifndef ACQREL_QUEUE_INTERNAL_HANDLE_H_
#define ACQREL_QUEUE_INTERNAL_HANDLE_H_

#include <cstddef>
#include <type_traits>
#include <utility>

#include "acqrel/queue/internal/slots.h"
#include "acqrel/queue/internal/waiting.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// The time limit of a try_ call.
struct NoWait {};

// Is told of each claim before it is made. Between processes that lets others
// tell a dead peer's claim from a slow one's; threads have no need.
struct NoWitness {
  static void announce(Index) noexcept {}
  static void withdraw() noexcept {}
};

// Results on the fast path are not const: GCC 12 keeps a const object in
// memory.
//
// `Lease` is the right to be this side. Between processes it also watches
// peers.
template <typename Side, typename Wait, typename Lease>
class Handle {
 public:
  Handle(Lease lease, Side side)
      : side_(std::move(side)), lease_(std::move(lease)) {}

 protected:
  [[gnu::always_inline]] Result<std::size_t> claim(std::size_t wanted, NoWait) {
    Result<std::size_t> count = attempt(side_, wanted, witness());
    if (count) [[likely]]
      return count;
    if constexpr (kBetweenProcesses) {
      if (lease_->is_time_to_watch()) {
        return aside([&](Side& side) {
          lease_->watch(side);
          return explained(side, attempt(side, wanted, witness()));
        });
      }
    }
    return explained(side_, count);
  }

  template <typename Limit>
  [[gnu::always_inline]] Result<std::size_t> claim(std::size_t wanted,
                                                   Limit limit) {
    side_.pace(wanted);
    Result<std::size_t> count = attempt(side_, wanted, witness());
    if (!worth_waiting(count)) [[likely]]
      return count;
    return aside([&](Side& side) {
      auto& signals = side.ring().signals();
      Patience patience = patience_;
      const auto again = [&side, wanted, witness = witness()] {
        return attempt(side, wanted, witness);
      };
      auto result =
          keep_trying<Wait>(Side::kWrites ? &signals.room : &signals.items,
                            patience, limit, again, watcher(side));
      patience_ = patience;
      return result;
    });
  }

  // Call when done with the claimed slots.
  [[gnu::always_inline]] void finish() const noexcept {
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

  template <typename Witness>
  [[gnu::always_inline]] static Result<std::size_t> attempt(Side& side,
                                                            std::size_t wanted,
                                                            Witness witness) {
    auto& signals = side.ring().signals();
    if (Side::kWrites && signals.refuses_pushes()) [[unlikely]] {
      return Status::closed;
    }
    for (bool was_closed = false;; was_closed = true) {
      Result<std::size_t> count = witnessed(side, wanted, witness);
      if (Side::kWrites || count != Status::empty) [[likely]]
        return count;
      if (was_closed) {
        return explained(side, count) == Status::busy ? Status::busy
                                                      : Status::closed;
      }
      // If it is closed, look again: a push may have come between the two
      // loads.
      if (!signals.is_closed()) return count;
    }
  }

  template <typename Witness>
  [[gnu::always_inline]] static Result<std::size_t> witnessed(
      Side& side, std::size_t wanted, Witness witness) {
    if constexpr (Side::kCompetes) {
      Result<std::size_t> count = side.claim(wanted, witness);
      if (!count) witness.withdraw();
      return count;
    } else {
      return side.claim(wanted);
    }
  }

  [[gnu::always_inline]] static Result<std::size_t> explained(
      const Side& side, Result<std::size_t> count) {
    if constexpr (requires { side.is_held_up(); }) {
      if (worth_waiting(count) && side.is_held_up()) return Status::busy;
    }
    return count;
  }

  // Slow paths work on a copy: a handle whose address never escapes can live in
  // registers.
  template <typename Function>
  [[gnu::always_inline]] Result<std::size_t> aside(Function function) {
    Side side = std::move(side_);
    Result<std::size_t> result = function(side);
    side_ = std::move(side);
    return result;
  }

  auto witness() const noexcept {
    if constexpr (kBetweenProcesses && Side::kCompetes) {
      return lease_->witness();
    } else {
      return NoWitness{};
    }
  }

  auto watcher([[maybe_unused]] Side& side) const noexcept {
    if constexpr (kBetweenProcesses) {
      return [&side, role = lease_.get()] { return role->watch(side); };
    } else {
      return nullptr;
    }
  }

  Side side_;
  Patience patience_;
  [[no_unique_address]] Lease lease_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLE_H_
