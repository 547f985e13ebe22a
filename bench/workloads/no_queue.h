// Two ends with no queue between them, which give a cell of the grid its
// ceiling. The sender drops each item, and the receiver copies one of its own.

#ifndef ACQREL_BENCH_WORKLOADS_NO_QUEUE_H_
#define ACQREL_BENCH_WORKLOADS_NO_QUEUE_H_

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <type_traits>
#include <utility>

#include "bench/workloads/calls.h"

namespace acqrel::bench {

// The ends compare counts once a stride, so that the slower sets the rate.
template <typename T>
class NoQueue final : public QueueEnds<T> {
 public:
  explicit NoQueue(std::size_t /*capacity*/) { fill(stand_in_, 1); }

  bool delivers() const override { return kCrosses; }

  std::unique_ptr<QueueEnd<T>> sender() override {
    return make_end<T>([&, pace = Pace{sent_, received_, kLead}](
                           [[maybe_unused]] T& item) mutable {
      if (!pace.may_go()) return false;
      if constexpr (kCrosses) parked_[pace.count % kLead] = std::move(item);
      pace.step();
      return true;
    });
  }

  std::unique_ptr<QueueEnd<T>> receiver() override {
    return make_end<T>(
        [this, pace = Pace{received_, sent_, 0}](T& item) mutable {
          if (!pace.may_go()) return false;
          if constexpr (kCrosses) {
            item = std::move(parked_[pace.count % kLead]);
          } else {
            item = stand_in_;
          }
          pace.step();
          return true;
        });
  }

 private:
  // Most of malloc's cost is that another thread frees the memory, so such an
  // item does cross, a stride at a time.
  static constexpr bool kCrosses = !std::is_copy_constructible_v<T>;

  // In items. Several strides, so that the slower end never waits.
  static constexpr std::uint64_t kLead = 8 * kCallsInStride;

  struct Pace {
    bool may_go() {
      if (count == limit) [[unlikely]] {
        limit = theirs.load(std::memory_order_acquire) + lead;
        if (count == limit) before_retry(Retry::back_off);
      }
      return count != limit;
    }
    void step() {
      if (++count % kCallsInStride == 0) [[unlikely]]
        mine.store(count, std::memory_order_release);
    }

    std::atomic<std::uint64_t>& mine;
    const std::atomic<std::uint64_t>& theirs;
    std::uint64_t lead;
    std::uint64_t count = 0;
    std::uint64_t limit = 0;
  };

  alignas(arch::kPadding) std::atomic<std::uint64_t> sent_ = 0;
  alignas(arch::kPadding) std::atomic<std::uint64_t> received_ = 0;
  alignas(arch::kPadding) T stand_in_;
  alignas(arch::kPadding) std::array<T, kCrosses ? kLead : 0> parked_;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_WORKLOADS_NO_QUEUE_H_
