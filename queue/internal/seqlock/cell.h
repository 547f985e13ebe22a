// The seqlock algorithm, after Hans Boehm, "Can Seqlocks Get Along With
// Programming Language Memory Models?" (2012).
//
// The sequence is odd while a writer is at work. A reader keeps its copy if the
// sequence was even and the same on both sides of it. The readers in seqlock.h
// differ in how they stop the copy from moving past the second look.

#ifndef ACQREL_QUEUE_INTERNAL_SEQLOCK_CELL_H_
#define ACQREL_QUEUE_INTERNAL_SEQLOCK_CELL_H_

#include <cstdint>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/storage/atomic_words.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/internal/waiting/wait_loop.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename T, typename B>
struct alignas(arch::kPadding) SeqlockCell {
  using Backend = B;
  using Machine = arch::internal::Machine<B>;

  SeqlockCell() = default;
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

  template <typename Reader>
  [[ACQREL_INLINE]] Result<T> try_load() const noexcept {
    const auto read = [this](T& value) ACQREL_INLINE_LAMBDA {
      return Reader::read(*this, value) ? Status{} : Status::busy;
    };
    return Result<T>(Then{read}, blank<T>());
  }

  template <typename Reader>
  Result<T> load(auto peer_died, auto limit) const noexcept {
    const auto read = [&](T& value) {
      if (is_stopped(limit)) return Status::cancelled;
      while (!Reader::read(*this, value)) [[unlikely]] {
        if (const auto waited = wait_for_writer(peer_died, limit); !waited)
          return waited.error();
      }
      return Status{};
    };
    return Result<T>(Then{read}, blank<T>());
  }

  // Returns the odd sequence that the caller now holds.
  Result<std::uint64_t> try_lock(auto intent) noexcept {
    std::uint64_t seen = sequence.load(arch::relaxed);
    if (seen % 2 != 0) return Status::busy;
    intent.announce(seen);
    // Pairs with unlock(), and with FetchAddReader: both have finished.
    if (sequence.compare_exchange_strong(seen, seen + 1, arch::acquire,
                                         arch::relaxed))
      return seen + 1;
    intent.withdraw();
    return Status::busy;
  }

  Result<std::uint64_t> lock(auto intent, auto peer_died, auto limit) noexcept {
    if (is_stopped(limit)) return Status::cancelled;
    for (;;) {
      if (auto held = try_lock(intent)) [[likely]]
        return held;
      if (const auto waited = wait_for_writer(peer_died, limit); !waited)
        return waited.error();
    }
  }

  void write(const T& value) noexcept {
    // Whoever sees a new word sees the odd sequence. Pairs with the reader's
    // fence, or with its acquire of that word.
    Machine::fence(arch::release);
    words.write(value);
  }

  Result<void> update(auto& change, auto intent, auto peer_died, auto limit) {
    Result<std::uint64_t> held = Status::busy;
    const auto locked = [&](T& value) {
      held = lock(intent, peer_died, limit);
      if (!held) return;
      const ScopeExit end([&] { unlock(*held), intent.withdraw(); });
      words.read(value);
      change(value);
      write(value);
    };
    with_temporary<T>(locked, blank<T>());
    return held ? Result<void>() : held.error();
  }

  void unlock(std::uint64_t held) noexcept {
    // Publishes the words. Pairs with begin_read() and try_lock().
    sequence.store(held + 1, arch::release);
  }

  [[gnu::cold, gnu::noinline]] Result<void> wait_for_writer(
      auto peer_died, auto limit) const noexcept {
    return yield_until<B>(
        [this] { return sequence.load(arch::relaxed) % 2 == 0; }, peer_died,
        limit);
  }

  mutable arch::Atomic<std::uint64_t, B> sequence;
  AtomicWords<T, B> words;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SEQLOCK_CELL_H_
