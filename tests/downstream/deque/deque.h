// A work-stealing deque of fixed size, after Chase and Lev, for
// docs/own-code.md. Its owner pushes and pops at the bottom, and any thread
// steals from the top. Each `Bug` is one that only some of the checks can find.

#ifndef DOWNSTREAM_DEQUE_DEQUE_H_
#define DOWNSTREAM_DEQUE_DEQUE_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "acqrel/arch/atomic.h"

namespace stealing {

namespace arch = acqrel::arch;

enum class Bug : std::uint8_t {
  none,
  unfenced_pop,   // A job can run twice.
  counting_push,  // It is right, but each push pays for an update.
  relaxed_steal,  // On Arm, a thief can read a slot after it has been refilled.
};

template <typename Job, std::size_t Capacity,
          typename Backend = arch::DefaultBackend, Bug Planted = Bug::none>
class Deque {
 public:
  bool push(Job* job) {
    const std::int64_t bottom = bottom_.load(arch::relaxed);
    // Pairs with take_top(): the thief has finished reading the slot.
    if (bottom - top_.load(arch::acquire) == Capacity) return false;
    slot(bottom).store(job, arch::relaxed);
    // Publishes the job. Pairs with steal().
    bottom_.store(bottom + 1, arch::release);
    if constexpr (Planted == Bug::counting_push)
      pushes_.fetch_add(1, arch::relaxed);
    return true;
  }

  Job* pop() {
    const std::int64_t last = bottom_.load(arch::relaxed) - 1;
    // A thief may see this store and not the push's. Pairs with steal().
    bottom_.store(last, arch::release);
    // Pairs with steal(): it sees this claim, or this sees its theft.
    if constexpr (Planted != Bug::unfenced_pop)
      arch::fence<Backend>(arch::seq_cst);
    const std::int64_t top = top_.load(arch::relaxed);
    if (top < last) return slot(last).load(arch::relaxed);

    Job* job = nullptr;
    if (top == last && take_top(top)) job = slot(last).load(arch::relaxed);
    bottom_.store(last + 1, arch::relaxed);
    return job;
  }

  // Null if it is empty, or if another thread got there first.
  Job* steal() {
    // Pairs with take_top(): the bottom is at least as new as the top.
    const std::int64_t top = top_.load(arch::acquire);
    arch::fence<Backend>(arch::seq_cst);  // Pairs with pop().
    // Pairs with push() and pop(), and protects the job.
    if (bottom_.load(arch::acquire) <= top) return nullptr;
    Job* const job = slot(top).load(arch::relaxed);
    return take_top(top) ? job : nullptr;
  }

 private:
  template <typename T>
  using Atomic = arch::Atomic<T, Backend>;

  Atomic<Job*>& slot(std::int64_t index) {
    return slots_[static_cast<std::size_t>(index) % Capacity];
  }

  bool take_top(std::int64_t top) {
    if constexpr (Planted == Bug::relaxed_steal) {
      return top_.compare_exchange_strong(top, top + 1, arch::relaxed,
                                          arch::relaxed);
    } else {
      // Gives the slot back. Pairs with push() and steal().
      return top_.compare_exchange_strong(top, top + 1, arch::seq_cst,
                                          arch::relaxed);
    }
  }

  Atomic<std::int64_t> top_;
  Atomic<std::int64_t> bottom_;
  Atomic<std::int64_t> pushes_;
  std::array<Atomic<Job*>, Capacity> slots_;
};

}  // namespace stealing

#endif  // DOWNSTREAM_DEQUE_DEQUE_H_
