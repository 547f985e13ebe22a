// A ring under a lock.

#ifndef ACQREL_BENCH_PEERS_LOCKED_H_
#define ACQREL_BENCH_PEERS_LOCKED_H_

#include <cstddef>
#include <cstdint>
#include <mutex>

#include "bench/ladder.h"

namespace acqrel::bench {

template <typename T, typename Lock = std::mutex>
class LockedRing {
 public:
  using value_type = T;

  explicit LockedRing(std::size_t capacity) : slots_(capacity) {}

  bool try_push(const T& item) {
    const std::lock_guard guard(lock_);
    if (tail_ - head_ == slots_.capacity()) return false;
    slots_[tail_++] = item;
    return true;
  }

  bool try_pop(T& item) {
    const std::lock_guard guard(lock_);
    if (head_ == tail_) return false;
    item = slots_[head_++];
    return true;
  }

 private:
  Lock lock_;
  LadderSlots<T> slots_;
  std::uint64_t tail_ = 0;
  std::uint64_t head_ = 0;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_PEERS_LOCKED_H_
