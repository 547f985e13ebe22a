// What the locks in file_locks.h need to know of forks.
//
// The program's own fork handlers may run before or after ours, may use a
// segment, and may wait for a thread that does. So nothing waits without limit
// for a fork to end, and a child can tell what it is before our handler runs.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_FORKS_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_FORKS_H_

#include <sys/mman.h>

#include <chrono>
#include <cstdint>
#include <thread>

#include "acqrel/arch/atomic.h"

namespace acqrel::internal {

// For a lock that is held for microseconds, unless its holder is stuck. It
// gives up after about 20 ms.
inline bool try_briefly(auto try_lock, auto between_tries) {
  constexpr int kTries = 100;
  constexpr std::chrono::microseconds kPause{200};
  for (int tries = 0; tries < kTries; ++tries) {
    if (try_lock()) return true;
    between_tries([=] { std::this_thread::sleep_for(kPause); });
  }
  return false;
}

// Held through each fork, and while a descriptor is open but not yet on record.
// The system calls on both sides order it.
class ForkLock {
 public:
  bool try_lock() noexcept {
    std::uint32_t free = 0;
    return held_.compare_exchange_strong(free, 1, arch::relaxed, arch::relaxed);
  }
  bool try_lock_briefly() noexcept {
    return try_briefly([this] { return try_lock(); },
                       [](auto pause) { pause(); });
  }
  void lock() noexcept {
    while (!try_lock_briefly()) {
    }
  }
  void unlock() noexcept { held_.store(0, arch::relaxed); }

 private:
  arch::Atomic<std::uint32_t, arch::StdBackend> held_;
};

// A word that reads 0 in a forked child, if the kernel can arrange that.
inline std::uint32_t* word_wiped_on_fork(std::uint32_t* otherwise) noexcept {
  void* const page =
      ::mmap(nullptr, sizeof(std::uint32_t), PROT_READ | PROT_WRITE,
             MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (page == MAP_FAILED) return otherwise;
  ::madvise(page, sizeof(std::uint32_t), MADV_WIPEONFORK);
  return static_cast<std::uint32_t*>(page);
}

// Tells the process that made it from a forked child, with no system call.
struct ForkMark {
  bool is_inherited() const noexcept { return *current != generation; }

  const std::uint32_t* current;
  std::uint32_t generation;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_FORKS_H_
