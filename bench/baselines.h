// The simplest code that moves the same data. A queue can beat it.

#ifndef ACQREL_BENCH_BASELINES_H_
#define ACQREL_BENCH_BASELINES_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <new>
#include <optional>
#include <span>

#include "acqrel/arch/cpu.h"
#include "bench/workloads/channel.h"

namespace acqrel::bench {

// A channel that is one word, for one item in flight. Two make a round trip.
class BareFlag {
 public:
  using value_type = std::uint64_t;

  explicit BareFlag(std::size_t /*capacity*/) {}

  auto sender() {
    return [this](std::uint64_t item) {
      flag_.store(item, std::memory_order_release);
    };
  }

  auto receiver() {
    return [this, last = std::uint64_t{0}](auto use) mutable {
      const std::uint64_t before = last;
      while ((last = flag_.load(std::memory_order_acquire)) == before) {
        before_retry(retry_);
      }
      use(last);
    };
  }

 private:
  Retry retry_ = chosen_retry;
  alignas(arch::kPadding) std::atomic<std::uint64_t> flag_ = 0;
};

// Two counters and an array, used in equal blocks that divide its size.
template <typename T>
class BareRing {
  struct Counter {
    alignas(arch::kPadding) std::atomic<std::uint64_t> value = 0;
  };

  struct Side {
    std::optional<std::span<T>> reserve(std::size_t count) {
      wait_for(ring->read_, position + count, ring->capacity_);
      return std::span(slot(), count);
    }
    void commit(std::size_t count) { publish(ring->written_, count); }

    std::optional<std::span<const T>> peek(std::size_t count) {
      wait_for(ring->written_, position + count, 0);
      return std::span<const T>(slot(), count);
    }
    void release(std::size_t count) { publish(ring->read_, count); }

    void push_many(std::span<const T> block) {
      std::memcpy(reserve(block.size())->data(), block.data(),
                  block.size_bytes());
      commit(block.size());
    }
    std::optional<std::size_t> pop_many(std::span<T> block) {
      std::memcpy(block.data(), peek(block.size())->data(), block.size_bytes());
      release(block.size());
      return block.size();
    }

    T* slot() const {
      return ring->slots_.get() + (position & (ring->capacity_ - 1));
    }

    void wait_for(const Counter& other, std::uint64_t end, std::uint64_t lead) {
      while (seen + lead < end)
        seen = other.value.load(std::memory_order_acquire);
    }

    void publish(Counter& own, std::size_t count) {
      own.value.store(position += count, std::memory_order_release);
    }

    BareRing* ring;
    std::uint64_t position = 0;
    std::uint64_t seen = 0;
  };

  static constexpr std::align_val_t kAlignment{arch::kPadding};
  struct Free {
    void operator()(T* slots) const { ::operator delete(slots, kAlignment); }
  };

 public:
  using value_type = T;

  explicit BareRing(std::size_t capacity)
      : capacity_(capacity),
        slots_(
            static_cast<T*>(::operator new(capacity * sizeof(T), kAlignment))) {
  }

  Side producer() { return {this}; }
  Side consumer() { return {this}; }

 private:
  std::size_t capacity_;
  std::unique_ptr<T, Free> slots_;
  Counter written_;
  Counter read_;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_BASELINES_H_
