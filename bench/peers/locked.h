// Queues under a lock.

#ifndef ACQREL_BENCH_PEERS_LOCKED_H_
#define ACQREL_BENCH_PEERS_LOCKED_H_

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <mutex>

#include "bench/ladder.h"
#include "bench/workloads/channel.h"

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

class SpinLock {
 public:
  void lock() {
    while (held_.exchange(true, std::memory_order_acquire)) {
      while (held_.load(std::memory_order_relaxed)) before_retry(retry_);
    }
  }
  void unlock() { held_.store(false, std::memory_order_release); }

 private:
  std::atomic<bool> held_ = false;
  Retry retry_ = chosen_retry;
};

// A channel: a deque with a mutex and condition variables.
template <typename T, bool Bounded = true>
class MutexQueue {
 public:
  using value_type = T;

  explicit MutexQueue(std::size_t capacity) : capacity_(capacity) {}

  auto sender() {
    return [this](const T& item) {
      std::unique_lock lock(mutex_);
      room_.wait(lock,
                 [this] { return !Bounded || items_.size() < capacity_; });
      items_.push_back(item);
      lock.unlock();
      filled_.notify_one();
    };
  }

  auto receiver() {
    return [this](auto use) {
      std::unique_lock lock(mutex_);
      filled_.wait(lock, [this] { return !items_.empty(); });
      use(take(lock));
    };
  }

  auto timed_receiver(std::chrono::nanoseconds limit) {
    return [this, limit](T& item) {
      std::unique_lock lock(mutex_);
      if (!filled_.wait_for(lock, limit, [this] { return !items_.empty(); }))
        return false;
      item = take(lock);
      return true;
    };
  }

 private:
  T take(std::unique_lock<std::mutex>& lock) {
    const T item = items_.front();
    items_.pop_front();
    lock.unlock();
    if (Bounded) room_.notify_one();
    return item;
  }

  std::size_t capacity_;
  std::mutex mutex_;
  std::condition_variable filled_;
  std::condition_variable room_;
  std::deque<T> items_;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_PEERS_LOCKED_H_
