// The seqlock algorithm, after Hans Boehm, "Can Seqlocks Get Along With
// Programming Language Memory Models?" (2012).
//
// The sequence is odd while a writer is at work. A reader keeps its copy if the
// sequence was even and the same on both sides of it. The readers differ in how
// they stop the copy from moving past the second look.

#ifndef ACQREL_QUEUE_INTERNAL_SEQLOCK_CELL_H_
#define ACQREL_QUEUE_INTERNAL_SEQLOCK_CELL_H_

#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/atomic_words.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/waiting.h"
#include "acqrel/queue/internal/witness.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {
namespace internal {

template <typename T, typename B>
struct alignas(arch::kPadding) SeqlockCell {
  using Backend = B;
  using Machine = arch::internal::Machine<B>;
  using Snapshot = typename AtomicWords<T, B>::Snapshot;

  explicit SeqlockCell(const T& value) noexcept { words.write(value); }

  // An odd sequence becomes one that has passed, so that a single comparison
  // rejects a read that began during a write.
  static std::uint64_t settled(std::uint64_t seen) noexcept {
    return seen & ~std::uint64_t{1};
  }

  // Pairs with unlock(): the words are at least as new as this sequence.
  std::uint64_t begin_read() const noexcept {
    return settled(sequence.load(arch::acquire));
  }

  // Returns the odd sequence that the caller now holds.
  template <typename Witness>
  Result<std::uint64_t> try_lock(Witness witness) noexcept {
    std::uint64_t seen = sequence.load(arch::relaxed);
    if (seen % 2 != 0) return Status::busy;
    witness.announce(seen);
    // Pairs with unlock(), and with FetchAddReader: both have finished.
    if (sequence.compare_exchange_strong(seen, seen + 1, arch::acquire,
                                         arch::relaxed))
      return seen + 1;
    witness.withdraw();
    return Status::busy;
  }

  void write(const T& value) noexcept {
    // Whoever sees a new word sees the odd sequence. Pairs with the reader's
    // fence, or with its acquire of that word.
    Machine::fence(arch::release);
    words.write(value);
  }

  template <typename Change>
  void update(Change& change) {
    Snapshot snapshot;
    words.read(snapshot);
    T value = snapshot.value();
    change(value);
    write(value);
  }

  void unlock(std::uint64_t held) noexcept {
    // Publishes the words. Pairs with begin_read() and try_lock().
    sequence.store(held + 1, arch::release);
  }

  // A write is short, so this spins and yields but never sleeps.
  template <typename Watch>
  Result<void> wait_for_writer(Watch peer_died) const noexcept {
    const auto is_free = [this]() -> Result<void> {
      if (sequence.load(arch::relaxed) % 2 != 0) return Status::busy;
      return {};
    };
    if (is_free()) return {};
    Patience patience;
    return keep_trying<YieldWait, B>(nullptr, patience, Forever{}, is_free,
                                     peer_died);
  }

  mutable arch::Atomic<std::uint64_t, B> sequence;
  AtomicWords<T, B> words;
};

}  // namespace internal

// Each reader's read() says whether its snapshot is whole.

// Relaxed loads, then an acquire fence.
struct FenceReader {
  template <typename Cell>
  [[ACQREL_INLINE]] static bool read(const Cell& cell,
                                     auto& snapshot) noexcept {
    const std::uint64_t before = cell.begin_read();
    cell.words.read(snapshot);
    Cell::Machine::fence(arch::acquire);  // Pairs with the fence in write().
    return cell.sequence.load(arch::relaxed) == before;
  }
};

// An acquire load of each word.
struct AcquireReader {
  [[ACQREL_INLINE]] static bool read(const auto& cell,
                                     auto& snapshot) noexcept {
    const std::uint64_t before = cell.begin_read();
    // Pairs with the fence in write().
    cell.words.read(snapshot,
                    [](auto& word) { return word.load(arch::acquire); });
    return cell.sequence.load(arch::relaxed) == before;
  }
};

// Every load is seq_cst, which is the standard's default.
struct SeqCstReader {
  [[ACQREL_INLINE]] static bool read(const auto& cell,
                                     auto& snapshot) noexcept {
    // Pairs with unlock() and with the fence in write(), as AcquireReader does.
    const auto load = [](auto& word) { return word.load(arch::seq_cst); };
    const std::uint64_t before = cell.settled(load(cell.sequence));
    cell.words.read(snapshot, load);
    return load(cell.sequence) == before;
  }
};

// Relaxed loads, then an update that changes nothing. Readers contend for the
// line.
struct FetchAddReader {
  [[ACQREL_INLINE]] static bool read(const auto& cell,
                                     auto& snapshot) noexcept {
    const std::uint64_t before = cell.begin_read();
    cell.words.read(snapshot);
    // Pairs with try_lock(): the next writer comes after the loads.
    return cell.sequence.fetch_add(0, arch::release) == before;
  }
};

}  // namespace acqrel

#endif  // ACQREL_QUEUE_INTERNAL_SEQLOCK_CELL_H_
