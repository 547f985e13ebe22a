// The latest value of a trivially copyable T. Readers never hold up a writer.
//
// The algorithm and the choices of `Reader` are in internal/seqlock_cell.h.

#ifndef ACQREL_QUEUE_SEQLOCK_H_
#define ACQREL_QUEUE_SEQLOCK_H_

#include <concepts>
#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/finally.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/seqlock_cell.h"
#include "acqrel/queue/result.h"

namespace acqrel {

template <typename T, typename Reader = FenceReader,
          typename Backend = arch::DefaultBackend>
class Seqlock {
  using Cell = internal::SeqlockCell<T, Backend>;

 public:
  using value_type = T;

  Seqlock() noexcept
    requires std::default_initializable<T>
      : cell_(T{}) {}
  explicit Seqlock(const T& value) noexcept : cell_(value) {}

  // One attempt: `busy` if it met a write.
  [[nodiscard, ACQREL_INLINE]] Result<T> try_load() const noexcept {
    typename Cell::Snapshot snapshot;
    if (!Reader::read(cell_, snapshot)) [[unlikely]]
      return Status::busy;
    return Result<T>(std::in_place, snapshot.value());
  }

  [[nodiscard, ACQREL_INLINE]] T load() const noexcept {
    typename Cell::Snapshot snapshot;
    while (!Reader::read(cell_, snapshot)) [[unlikely]]
      wait_for_writer();
    return snapshot.value();
  }

  void store(const T& value) noexcept {
    const std::uint64_t held = lock();
    cell_.write(value);
    cell_.unlock(held);
  }

  // Calls change(T&) with other writers shut out. If it throws, nothing
  // changes.
  template <std::invocable<T&> Change>
  void update(Change&& change) {
    const internal::Finally unlock(
        [this, held = lock()] { cell_.unlock(held); });
    cell_.update(change);
  }

 private:
  std::uint64_t lock() noexcept {
    for (;; wait_for_writer()) {
      if (auto held = cell_.try_lock(internal::NoWitness{})) [[likely]]
        return *held;
    }
  }

  [[gnu::cold, gnu::noinline]] void wait_for_writer() const noexcept {
    cell_.wait_for_writer(nullptr);
  }

  Cell cell_;
};

}  // namespace acqrel

#endif  // ACQREL_QUEUE_SEQLOCK_H_
