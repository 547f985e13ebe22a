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
  struct Leave {
    void operator()(HandleCount* count) const noexcept {
      // Hands this side's index and slots on. Pairs with take().
      count->live_.fetch_sub(1, arch::release);
    }
  };

 public:
  // A handle's right to exist. It is false once it has been moved from.
  using Lease = std::unique_ptr<HandleCount, Leave>;

  // A call that is refused is never counted, or it would get others refused.
  Lease take(std::uint32_t most, const char* cause_if_too_many) {
    std::uint32_t live = live_.load(arch::relaxed);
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

 private:
  arch::Atomic<std::uint32_t, Backend> live_;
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

template <typename Backend>
class Lifetime {
  using Machine = arch::internal::Machine<Backend>;

 public:
  HandleCount<Backend> producers;
  HandleCount<Backend> consumers;
  HandleCount<Backend> collectors;

  explicit Lifetime(auto& state) : queue_(address_of_queue(state)) {
    // The address is being used again.
    if (kDebug && outlived_queue.load(arch::relaxed) == queue_)
      outlived_queue.store(nullptr, arch::relaxed);
  }

  // Whoever sees the close may destroy the queue before this has returned.
  void close(auto& ring) noexcept {
    process_.store(arch::internal::process_id(), arch::relaxed);
    closers_.fetch_add(1, arch::relaxed);
    // Whoever sees the close sees the count. Pairs with the fence in end().
    Machine::fence(arch::release);
    ring.close();
    // The last access to the queue. Pairs with the load in end().
    closers_.fetch_sub(1, arch::release);
  }

  // The queue's destructor begins with this. False means that the items must be
  // left alone: this is a forked child, which lacks the threads that were using
  // them.
  [[nodiscard]] bool end() const noexcept {
    Machine::fence(arch::acquire);  // Pairs with the fence in close().
    const bool is_inherited =
        process_.load(arch::relaxed) != arch::internal::process_id();
    // Pairs with close(): it has finished with the ring.
    while (!is_inherited && closers_.load(arch::acquire) != 0)
      Machine::yield_to_all(kShortWait);
    if (kDebug && has_handles()) {
      // No local is destroyed by exit().
      if (!is_inherited && arch::internal::is_on_this_stack(this))
        fatal(kOutlived);
      outlived_queue.store(queue_, arch::relaxed);
    }
    return !is_inherited || !has_handles();
  }

 private:
  bool has_handles() const noexcept {
    return producers.any() || consumers.any() || collectors.any();
  }

  arch::Atomic<std::uint32_t, Backend> closers_;
  // The last to make the queue or to close it.
  arch::Atomic<pid_t, arch::StdBackend> process_ = arch::internal::process_id();
  const void* queue_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_LIFETIME_H_
