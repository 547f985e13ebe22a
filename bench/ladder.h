// The steps from a textbook ring to SpscQueue. Each adds one idea to the last.

#ifndef ACQREL_BENCH_LADDER_H_
#define ACQREL_BENCH_LADDER_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "acqrel/arch/cpu.h"

namespace acqrel::bench {

template <typename T>
class LadderSlots {
 public:
  explicit LadderSlots(std::size_t capacity)
      : capacity_(capacity),
        slots_(std::make_unique_for_overwrite<T[]>(capacity)) {}

  std::size_t capacity() const { return capacity_; }
  T& operator[](std::uint64_t index) { return slots_[index & (capacity_ - 1)]; }

 private:
  std::size_t capacity_;
  std::unique_ptr<T[]> slots_;
};

// 1. Default orders, and ++ on the indices.
template <typename T>
class SeqCstRing {
 public:
  using value_type = T;

  explicit SeqCstRing(std::size_t capacity) : slots_(capacity) {}

  bool try_push(const T& item) {
    if (tail_ - head_ == slots_.capacity()) return false;
    slots_[tail_] = item;
    ++tail_;
    return true;
  }

  bool try_pop(T& item) {
    if (head_ == tail_) return false;
    item = slots_[head_];
    ++head_;
    return true;
  }

 private:
  LadderSlots<T> slots_;
  std::atomic<std::uint64_t> tail_ = 0;
  std::atomic<std::uint64_t> head_ = 0;
};

// 2. Acquire and release, with no read-modify-write.
// 3. The same, with each index aligned to lines of its own.
template <typename T, std::size_t Alignment>
class AcquireReleaseRing {
 public:
  using value_type = T;

  explicit AcquireReleaseRing(std::size_t capacity) : slots_(capacity) {}

  bool try_push(const T& item) {
    const std::uint64_t tail = tail_.load(std::memory_order_relaxed);
    if (tail - head_.load(std::memory_order_acquire) == slots_.capacity())
      return false;
    slots_[tail] = item;
    tail_.store(tail + 1, std::memory_order_release);
    return true;
  }

  bool try_pop(T& item) {
    const std::uint64_t head = head_.load(std::memory_order_relaxed);
    if (head == tail_.load(std::memory_order_acquire)) return false;
    item = slots_[head];
    head_.store(head + 1, std::memory_order_release);
    return true;
  }

 private:
  LadderSlots<T> slots_;
  alignas(Alignment) std::atomic<std::uint64_t> tail_ = 0;
  alignas(Alignment) std::atomic<std::uint64_t> head_ = 0;
};

// 4. Each side reads the other's index only when its copy says to stop.
// 5. The consumer pauses before it does so, and finds more at a time.
// 6. Each side prefetches 2 KB ahead, within what it knows to be its own.
template <typename T, bool Paces = false, bool Prefetches = false>
class CachedRing {
 public:
  using value_type = T;

  explicit CachedRing(std::size_t capacity) : slots_(capacity) {}

  bool try_push(const T& item) {
    const std::uint64_t tail = tail_.load(std::memory_order_relaxed);
    if (tail - seen_head_ == slots_.capacity()) {
      seen_head_ = head_.load(std::memory_order_acquire);
      if (tail - seen_head_ == slots_.capacity()) return false;
    }
    if (Prefetches && tail + kAhead - seen_head_ < slots_.capacity())
      prefetch<true>(tail);
    slots_[tail] = item;
    tail_.store(tail + 1, std::memory_order_release);
    return true;
  }

  bool try_pop(T& item) {
    const std::uint64_t head = head_.load(std::memory_order_relaxed);
    if (head == seen_tail_) {
      if (Paces) {
        for (const auto end = Clock::now() + std::chrono::microseconds(2);
             Clock::now() < end;)
          arch::cpu_relax();
      }
      seen_tail_ = tail_.load(std::memory_order_acquire);
      if (head == seen_tail_) return false;
    }
    if (Prefetches && head + kAhead < seen_tail_) prefetch<false>(head);
    item = slots_[head];
    head_.store(head + 1, std::memory_order_release);
    return true;
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::size_t kAhead = 2048 / sizeof(T);

  template <bool Write>
  [[gnu::always_inline]] void prefetch(std::uint64_t index) {
    const auto* const item =
        reinterpret_cast<const char*>(&slots_[index + kAhead]);
    if (index * sizeof(T) % arch::kCacheLine != 0) return;
    for (std::size_t offset = 0; offset < sizeof(T); offset += arch::kCacheLine)
      Write ? arch::prefetch_for_write(item + offset)
            : arch::prefetch_for_read(item + offset);
  }

  LadderSlots<T> slots_;
  alignas(arch::kPadding) std::atomic<std::uint64_t> tail_ = 0;
  alignas(arch::kPadding) std::uint64_t seen_head_ = 0;
  alignas(arch::kPadding) std::atomic<std::uint64_t> head_ = 0;
  alignas(arch::kPadding) std::uint64_t seen_tail_ = 0;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_LADDER_H_
