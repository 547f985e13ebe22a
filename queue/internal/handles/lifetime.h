// Who is still using a queue on the heap: its handles, and calls to close().

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_LIFETIME_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_LIFETIME_H_

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/arch/internal/process.h"
#include "acqrel/queue/internal/handles/outliving.h"
#include "acqrel/queue/internal/waiting/spin_budget.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel::internal {

template <typename Backend>
class HandleCount {
  using Process = arch::internal::Process;

  struct Leave {
    void operator()(HandleCount* count) const noexcept {
      count->note_fork();
      // Hands this side's index and slots on. Pairs with take().
      count->live_.fetch_sub(1, arch::release);
    }
  };

 public:
  // A handle's right to exist. It is false once it has been moved from.
  using Lease = std::unique_ptr<HandleCount, Leave>;

  // A call that is refused is never counted, or it would get others refused.
  Lease take(std::uint32_t most, const char* cause_if_too_many) {
    note_fork();
    std::uint32_t live = 0;  // A load might count a handle that has ended.
    do {
      require(live < most, cause_if_too_many);
      // Pairs with Leave: the new handle carries on where the last one stopped.
    } while (!live_.compare_exchange_strong(live, live + 1, arch::acquire,
                                            arch::relaxed));
    return Lease(this);
  }

  // Where there is no limit, only a debug build counts.
  Lease take() {
    if (!kDebug) return nullptr;
    return take(std::numeric_limits<std::uint32_t>::max(),
                "acqrel: too many handles");
  }

  bool any() const noexcept { return live_.load(arch::relaxed) != 0; }

  // Whether a fork has left behind a thread that may have been inside a call.
  bool may_have_lost_a_call() const noexcept {
    return has_lost_a_call_of(process_.load(arch::relaxed));
  }

 private:
  static constexpr pid_t kLostCall = 0;

  bool has_lost_a_call_of(pid_t process) const noexcept {
    return process == kLostCall ||
           (Process::has_lost_threads_of(process) && any());
  }

  // Before the count first changes in a child. The first verdict stands.
  void note_fork() noexcept {
    pid_t seen = process_.load(arch::relaxed);
    if (seen == Process::id()) return;
    const pid_t verdict = has_lost_a_call_of(seen) ? kLostCall : Process::id();
    process_.compare_exchange_strong(seen, verdict, arch::relaxed,
                                     arch::relaxed);
  }

  arch::Atomic<std::uint32_t, Backend> live_;
  arch::Atomic<pid_t, arch::StdBackend> process_ = Process::id();
};

// For the holder of a lease whose limit was `places`. One is owed to it, though
// others may get to each one first.
template <typename Backend>
std::size_t take_lowest_free(std::size_t places, auto try_take) noexcept {
  for (;; arch::internal::Machine<Backend>::relax()) {
    for (std::size_t id = 0; id < places; ++id) {
      if (try_take(id)) return id;
    }
  }
}

// The lease of a handle that has no limit, and that can be copied.
template <typename Backend>
class CopyableLease {
 public:
  using element_type = HandleCount<Backend>;

  explicit CopyableLease(element_type& count) : counted_(count.take()) {}
  CopyableLease(const CopyableLease& other)
      : counted_(other.counted_ ? other.counted_->take() : nullptr),
        live_(other.live_) {}
  CopyableLease(CopyableLease&& other) noexcept
      : counted_(std::move(other.counted_)),
        live_(std::exchange(other.live_, false)) {}
  CopyableLease& operator=(CopyableLease other) noexcept {
    counted_.swap(other.counted_);
    live_ = other.live_;
    return *this;
  }

  explicit operator bool() const noexcept { return live_; }

 private:
  typename element_type::Lease counted_;
  bool live_ = true;
};

// What a queue's destructor may do.
struct Ending {
  bool destroys_items;
  bool frees_memory;
};

template <typename Backend>
class Lifetime {
  using Machine = arch::internal::Machine<Backend>;
  using Process = arch::internal::Process;

 public:
  HandleCount<Backend> producers;
  HandleCount<Backend> consumers;
  HandleCount<Backend> collectors;

  // Whoever sees the close may destroy the queue before this has returned.
  void close(auto& ring) noexcept {
    std::uint64_t seen = closers_.load(arch::relaxed);
    while (!closers_.compare_exchange_strong(
        seen, own_closers(seen) + process_bits() + 1, arch::relaxed,
        arch::relaxed)) {
    }
    // Whoever sees the close sees the count. Pairs with the fence in end().
    Machine::fence(arch::release);
    ring.close();
    // The last access to the queue. Pairs with the load in end().
    closers_.fetch_sub(1, arch::release);
  }

  // An item may then be half made or half destroyed.
  bool may_have_lost_a_call() const noexcept {
    return producers.may_have_lost_a_call() ||
           consumers.may_have_lost_a_call() ||
           collectors.may_have_lost_a_call();
  }

  // The queue's destructor begins with this.
  [[nodiscard]] Ending end() const noexcept {
    Machine::fence(arch::acquire);  // Pairs with the fence in close().
    // Pairs with close(): it has finished with the ring.
    while (own_closers(closers_.load(arch::acquire)) != 0)
      Machine::yield_to_all(kShortWait);
    if (may_have_lost_a_call())
      return {.destroys_items = false, .frees_memory = false};
    const bool is_outlived =
        kDebug && (producers.any() || consumers.any() || collectors.any());
    // No local is destroyed by exit().
    if (is_outlived && maker_ == Process::id() &&
        arch::internal::is_local_variable(this))
      fatal(kOutlived);
    return {.destroys_items = true, .frees_memory = !is_outlived};
  }

 private:
  static std::uint64_t process_bits() noexcept {
    return static_cast<std::uint64_t>(Process::id()) << 32;
  }
  // A call that was under way at a fork never ends in the child.
  static std::uint64_t own_closers(std::uint64_t word) noexcept {
    const std::uint64_t count = word ^ process_bits();
    return count >> 32 == 0 ? count : 0;
  }

  // A process's ID, and below it the number of its calls that are under way.
  arch::Atomic<std::uint64_t, Backend> closers_;
  pid_t maker_ = Process::id();
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_LIFETIME_H_
