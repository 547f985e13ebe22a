// What a thread has learnt from its yields.
//
// A thread that yields to a busy one loses a whole time slice, and no push can
// wake it. A thread that sleeps is woken at once. So after two such yields, the
// thread sleeps instead for a while. But a time slice that goes to the queue's
// own threads is not lost, and then yielding is cheaper than sleeping.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_YIELDING_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_YIELDING_H_

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/deadline.h"

namespace acqrel::internal {

// Who had the CPU during a yield.
enum class Ran : std::uint8_t { nobody, peer, stranger };

template <typename Backend>
class Yielding {
  using Machine = arch::internal::Machine<Backend>;

 public:
  static bool pays(Deadline now) noexcept { return now >= not_before(); }

  // `calls()` counts the calls that have been made on the queue.
  static Ran yield(auto calls) noexcept {
    if (!Machine::may_yield()) return Ran::nobody;
    const Deadline now = Machine::now();
    // Counting takes a line from the other side, so it waits for a reason.
    const Deadline last = not_before();
    const bool counts = last != Deadline() && now < last + kLongestRest;
    const Index before = counts ? calls() : 0;
    Machine::yield();
    const std::chrono::nanoseconds took = Machine::now() - now;
    if (took < kEmptyYield) return Ran::nobody;
    if (took < kLongYield) return Ran::peer;
    set_not_before(now);
    if (!counts || distance(before, calls()) > took / kSlowestCall)
      return Ran::peer;
    set_not_before(now + std::min(took * kRestPerYield, kLongestRest));
    return Ran::stranger;
  }

 private:
  // Less than two context switches take.
  [[ACQREL_LOCAL]] static constexpr std::chrono::nanoseconds kEmptyYield{1'000};
  // Shorter than any time slice, and longer than an interrupt.
  [[ACQREL_LOCAL]] static constexpr std::chrono::nanoseconds kLongYield{
      400'000};
  // Where calls come slower than this, sleeping costs them little.
  [[ACQREL_LOCAL]] static constexpr std::chrono::nanoseconds kSlowestCall{
      1'000};
  // So that trying again loses a fortieth of the time at most.
  [[ACQREL_LOCAL]] static constexpr int kRestPerYield = 40;
  // A process that was stopped in a yield has learnt nothing about its host.
  [[ACQREL_LOCAL]] static constexpr std::chrono::nanoseconds kLongestRest{
      1'000'000'000};

  static Deadline not_before() noexcept {
    return Deadline(Deadline::duration(own_word().load(arch::relaxed)));
  }
  static void set_not_before(Deadline time) noexcept {
    own_word().store(time.time_since_epoch().count(), arch::relaxed);
  }

  // It is the thread's, since all its handles share its CPU. In a plug-in, a
  // thread_local would allocate. Threads that collide only yield less.
  [[ACQREL_LOCAL]] static auto& own_word() noexcept {
    static constinit std::array<arch::Atomic<Deadline::rep, arch::StdBackend>,
                                256>
        words{};
    return words[arch::internal::thread_hash()];
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_YIELDING_H_
