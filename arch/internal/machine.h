// Everything besides atomics through which a queue's threads affect each other.
// The model checker specialises this class, so that it runs the real queues.

#ifndef ACQREL_ARCH_INTERNAL_MACHINE_H_
#define ACQREL_ARCH_INTERNAL_MACHINE_H_

#include <pthread.h>
#include <sched.h>

#include <bit>
#include <chrono>
#include <cstddef>
#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/event_fd.h"
#include "acqrel/arch/internal/futex.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/membarrier.h"
#include "acqrel/arch/internal/memory_resource.h"

namespace acqrel::arch::internal {

// A number that seldom is the same for two threads, by Fibonacci hashing.
inline std::uint8_t thread_hash() noexcept {
  const auto self = std::bit_cast<std::uintptr_t>(pthread_self());
  return static_cast<std::uint8_t>(self * 0x9E37'79B9'7F4A'7C15ULL >> 56);
}

// It is asked each time, since another process can change it.
inline int thread_policy() noexcept {
  return sched_getscheduler(0) & ~SCHED_RESET_ON_FORK;
}

inline bool is_real_time_thread() noexcept {
  const int policy = thread_policy();
  return policy == SCHED_FIFO || policy == SCHED_RR || policy == SCHED_DEADLINE;
}

template <typename Backend>
struct Machine {
  using Futex = Atomic<std::uint32_t, Backend>;
  using Descriptor = EventFd;

  // Announce plain accesses to shared memory, for the race detector.
  static void will_read(const void*, std::size_t) noexcept {}
  static void will_write(const void*, std::size_t) noexcept {}

  // Blocks that are freed while other threads run.
  static void free(void* block, std::size_t size, std::size_t alignment,
                   MemoryResource* memory) noexcept {
    deallocate(block, size, alignment, memory);
  }

  template <MemoryOrder O>
  static void fence(Order<O> order) noexcept {
    // ThreadSanitizer ignores fences. Ours order only atomics, so it reports
    // no false race, and GCC need not warn. The pragma reaches what is inlined.
#pragma GCC diagnostic push
#if defined(__SANITIZE_THREAD__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wtsan"
#endif
    arch::fence<Backend>(order);
#pragma GCC diagnostic pop
  }

  // A light and a heavy fence order each other as two seq_cst fences do. Two
  // light ones order nothing. The heavy one returns false if it had no effect.
  static void prepare_fences() noexcept {
    static_cast<void>(registered_before_main);
  }
  static void light_fence() noexcept {
    if constexpr (kUsesMembarrier) {
      compiler_fence();
    } else {
      fence(seq_cst);
    }
  }
  static bool heavy_fence(Scope scope) noexcept {
    if constexpr (kUsesMembarrier) {
      return fence_all_threads(scope);
    } else {
      fence(seq_cst);
      // Another process may have been built to rely on membarrier.
      return scope == Scope::process;
    }
  }

  static void sleep(const Futex& word, std::uint32_t expected,
                    std::chrono::nanoseconds limit, Scope scope) noexcept {
    futex_wait(&word, expected, limit, scope);
  }
  // Returns whether anyone was asleep.
  static bool wake(const Futex& word, int sleepers, Scope scope) noexcept {
    return futex_wake(&word, sleepers, scope);
  }

  // This many notifies that find nobody cost about what a heavy fence does:
  // between threads, where each is an update, and between processes, where each
  // is a system call.
  static constexpr std::uint32_t kIdleNotifies = 64;
  static constexpr std::uint32_t kIdleWakes = 8;

  static constexpr int kSpinsBeforeClock = 64;
  static constexpr int kSpinsPerClockRead = 64;
  // Tries that outlast another thread's call, and a timer interrupt within it.
  // They take 10 to 30 microseconds in all.
  static constexpr int kTriesWhileBusy = 256;
  static void relax() noexcept { cpu_relax(); }

  // Spins until is_ready(), for about `limit` at most, and returns whether it
  // came to that. The steps are counted, so it ends even if the clock stands
  // still.
  static bool pause(std::chrono::nanoseconds limit, bool reads_clock,
                    auto is_ready) noexcept {
    // No CPU that we know of takes longer to relax, or less time to relax and
    // read the clock.
    constexpr std::chrono::nanoseconds kLongestRelax{50};
    constexpr std::chrono::nanoseconds kShortestTimedStep{16};
    if (is_ready()) return true;
    auto steps = limit / kLongestRelax;
    std::chrono::steady_clock::time_point end;
    if (reads_clock) {
      steps = limit / kShortestTimedStep;
      end = now() + limit;
    }
    for (; steps > 0; --steps) {
      relax();
      if (is_ready()) return true;
      if (reads_clock && now() >= end) break;
    }
    return false;
  }
  // Under SCHED_DEADLINE, a yield ends the job until its next period.
  static bool may_yield() noexcept { return thread_policy() != SCHED_DEADLINE; }
  static void yield() noexcept { sched_yield(); }
  // A real-time thread's yield reaches no thread of lower priority, so it naps.
  static void yield_to_all(std::chrono::nanoseconds limit) noexcept {
    if (is_real_time_thread()) {
      nap(limit);
    } else {
      yield();
    }
  }
  static void nap(std::chrono::nanoseconds limit) noexcept {
    const std::uint32_t never_woken = 0;
    futex_wait(&never_woken, 0, limit, Scope::process);
  }
  static std::chrono::steady_clock::time_point now() noexcept {
    return std::chrono::steady_clock::now();
  }

 private:
  // That is quick while the process has one thread. Only a program that calls
  // prepare_fences() somewhere has this variable.
  [[ACQREL_LOCAL]] static inline const bool registered_before_main =
      register_for_fences(Scope::process);
};

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_MACHINE_H_
