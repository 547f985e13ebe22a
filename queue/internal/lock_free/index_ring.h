// A lock-free FIFO of slot numbers: the scalable circular queue of Ruslan
// Nikolaev, "A Scalable, Portable, and Memory-Efficient Lock-Free FIFO Queue"
// (DISC 2019).
//
// Each call takes a ticket with fetch_add, and meets the call that has the same
// ticket at one entry. A pop that comes first spoils the entry, and both take
// new tickets, so nobody waits. There are two entries for each number, so a
// push always finds a free one.
//
// The paper ends a chase between pops and pushes with a countdown, which is
// right only for fewer threads than slots. Here it is a position: `threshold`.

#ifndef ACQREL_QUEUE_INTERNAL_LOCK_FREE_INDEX_RING_H_
#define ACQREL_QUEUE_INTERNAL_LOCK_FREE_INDEX_RING_H_

#include <cstddef>
#include <new>
#include <type_traits>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/handles/prefetch.h"
#include "acqrel/queue/internal/storage/slots.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/internal/waiting/queue_state.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Backend>
struct IndexRingCursors {
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
  // Every finished push has a ticket below this, so no pop need go beyond it.
  alignas(arch::kPadding) arch::Atomic<Index, Backend> threshold;
};

template <typename Backend>
class IndexRing {
 public:
  // From the top: a ticket's lap, the flags unsafe() and vacant(), and a
  // number.
  using Entry = arch::Atomic<Index, Backend>;

  IndexRing(IndexRingCursors<Backend>& cursors, Entry* entries,
            std::size_t capacity)
      : cursors_(&cursors), entries_(entries, 2 * capacity) {}

  // It begins with the numbers below `count`.
  void create(Index start, std::size_t count) {
    const Index first = start * kStep;
    const Index end = first + count * kStep;
    ::new (cursors_) IndexRingCursors<Backend>{end, first, end};
    for (Index number = 0; number != entries_.capacity(); ++number) {
      const Index ticket = first + number * kStep;
      ::new (&entry(ticket))
          Entry(number < count ? lap_of(ticket) | number
                               : lap_of(ticket - lap()) | vacant());
    }
  }

  // Status{}, or `closed` once it is sealed.
  Status push(std::size_t number, Pause) const noexcept {
    for (Failures failures;;) {
      const Index ticket = cursors_->tail.fetch_add(kStep, arch::relaxed);
      if ((ticket & kSealed) != 0) [[unlikely]]
        return Status::closed;
      // It cannot know where the pops are, so it keeps to an eighth of the
      // ring.
      internal::prefetch_ahead<true, Entry>(raw_entries(), ticket / kStep,
                                            entries_.capacity() / 8);
      if (try_fill(ticket, number)) [[likely]] {
        raise_threshold(ticket);
        return Status{};
      }
      if (failures.are_too_many(ticket, lap())) return Status::damaged;
    }
  }

  // It looks before it takes a ticket, so polling an empty ring writes nothing,
  // and the head passes the tail by at most one ticket for each thread.
  template <typename Intent = NoIntent>
  Result<std::size_t> pop(Pause pause, Intent intent = {}) const noexcept {
    for (Failures failures;; pause = Pause::never) {
      Index ticket = head();
      if (!has_work(ticket)) return Status::empty;
      if constexpr (std::is_base_of_v<NoIntent, Intent>) {
        // Pairs with head().
        ticket = cursors_->head.fetch_add(kStep, arch::release);
      } else {
        // A process takes a ticket only once its entry is filled or spoilt. If
        // it died with any other, a later push would go with it.
        const Index seen = entry(ticket).load(arch::relaxed);
        if (is_earlier(seen, ticket) && !spoil(*this, ticket, seen, pause))
          continue;
        intent.announce(0);  // Its fence pairs with head().
        if (!cursors_->head.compare_exchange_strong(
                ticket, ticket + kStep, arch::relaxed, arch::relaxed))
          continue;
      }
      if (Result<std::size_t> number = try_take(ticket, pause)) [[likely]]
        return number;
      if (failures.are_too_many(ticket, lap())) return Status::damaged;
    }
  }

  // Whether a pop would find a number. A push that is under way does not count.
  bool has_any() const noexcept {
    Index ticket = head();
    if (!has_work(ticket)) return false;
    for (const Index last =
             ticket + clamped_distance(ticket, end(), to_size(lap()));
         ; ticket += kStep) {
      if (is_filled(entry(ticket).load(arch::relaxed), ticket)) return true;
      if (distance(ticket, last) <= 0) return false;
    }
  }

  // For a side that expects to pop `known` numbers.
  void prefetch_first(std::size_t known) const noexcept {
    internal::prefetch_first<true>(raw_entries(), version() / kStep, known);
  }
  void prefetch_ahead(std::size_t known) const noexcept {
    if (known <= kSlotsAhead<Entry>) return;  // Before the head is loaded.
    internal::prefetch_ahead<true, Entry>(raw_entries(), version() / kStep,
                                          known);
  }

  void seal() const noexcept {
    cursors_->tail.fetch_or(kSealed, arch::relaxed);
  }
  bool is_sealed() const noexcept {
    return (cursors_->tail.load(arch::relaxed) & kSealed) != 0;
  }

  // The ticket before which pops have work. After a seal they must also spoil
  // the entries of unfinished pushes, so that nothing arrives after `closed`.
  Index end() const noexcept {
    const Index tail = cursors_->tail.load(arch::relaxed);
    if ((tail & kSealed) != 0) return tail - kSealed;
    const Index threshold = cursors_->threshold.load(arch::relaxed);
    return distance(threshold, tail) > 0 ? threshold : tail;
  }

  Index pushes() const noexcept { return end() / kStep; }
  std::size_t size() const noexcept {
    const Index head = cursors_->head.load(arch::relaxed);
    return clamped_distance(head, end(), entries_.capacity()) / kStep;
  }

  // How many tickets the head is beyond the tail.
  std::size_t overrun() const noexcept {
    const Index head = version();
    return clamped_distance(cursors_->tail.load(arch::relaxed), head,
                            ~std::size_t{0}) /
           kStep;
  }

  // For a repair. A version changes with each pop.
  Index version() const noexcept { return cursors_->head.load(arch::relaxed); }
  bool has_version(Index seen) const noexcept {
    return cursors_->head.compare_exchange_strong(seen, seen, arch::relaxed,
                                                  arch::relaxed);
  }
  // Calls found(number) for each that a pop can still reach. No live pop may
  // have a ticket from before `version`, since those entries are vacated.
  void sweep(Index version, auto found) const noexcept {
    for (Index offset = 0; offset != lap(); offset += kStep) {
      const Index seen = entry(offset).load(arch::relaxed);
      if ((seen & vacant()) != 0) continue;
      const Index ticket = lap_of(seen) + offset;
      if (distance(ticket, version) > 0) {
        entry(offset).fetch_or(vacant(), arch::relaxed);
      } else {
        raise_threshold(ticket);  // Its push may have been killed before this.
        found(to_size(seen & (vacant() - 1)));
      }
    }
  }

 private:
  // Between tickets, which leaves room for kSealed.
  static constexpr Index kStep = 2;

  // Only in a damaged segment does one call fail for laps on end while no other
  // takes a ticket.
  struct Failures {
    bool are_too_many(Index ticket, Index lap) noexcept {
      in_a_row = ticket == next ? in_a_row + 1 : 0;
      next = ticket + kStep;
      return in_a_row > 2 * lap + (1 << 20);
    }
    Index next = 0;
    Index in_a_row = 0;
  };

  Index vacant() const noexcept { return entries_.capacity() / 2; }
  // A pop has passed it while it still held a number of an earlier lap.
  Index unsafe() const noexcept { return entries_.capacity(); }
  Index lap() const noexcept { return Index{entries_.capacity()} * kStep; }
  Index lap_of(Index ticket) const noexcept { return ticket & (0 - lap()); }
  RawSlots raw_entries() const noexcept {
    return {reinterpret_cast<std::byte*>(entries_.at(0)),
            entries_.capacity() - 1, sizeof(Entry)};
  }
  Entry& entry(Index ticket) const noexcept {
    return *entries_.at(ticket / kStep);
  }
  bool is_earlier(Index seen, Index ticket) const noexcept {
    return distance(seen, lap_of(ticket)) > 0;
  }
  bool is_filled(Index seen, Index ticket) const noexcept {
    return lap_of(seen) == lap_of(ticket) && (seen & vacant()) == 0;
  }

  // Pairs with pop(): whatever was pushed before that pop is seen after this.
  Index head() const noexcept { return cursors_->head.load(arch::acquire); }
  bool has_work(Index ticket) const noexcept {
    return is_filled(entry(ticket).load(arch::relaxed), ticket) ||
           distance(ticket, end()) > 0;
  }

  bool try_fill(Index ticket, std::size_t number) const noexcept {
    for (Entry& own = entry(ticket);;) {
      // Pairs with spoil(): the head shows the pop that made it unsafe.
      Index seen = own.load(arch::acquire);
      if (!is_earlier(seen, ticket) || (seen & vacant()) == 0) [[unlikely]]
        return false;
      if ((seen & unsafe()) != 0 &&
          distance(ticket, cursors_->head.load(arch::relaxed)) > 0) [[unlikely]]
        return false;
      // Publishes the slot. Pairs with try_take().
      if (own.compare_exchange_strong(seen, lap_of(ticket) | number,
                                      arch::release, arch::relaxed)) [[likely]]
        return true;
    }
  }

  // It goes a lap ahead, so that it is seldom written.
  void raise_threshold(Index ticket) const noexcept {
    Index seen = cursors_->threshold.load(arch::relaxed);
    while (distance(ticket, seen) <= 0 &&
           !cursors_->threshold.compare_exchange_strong(
               seen, ticket + lap(), arch::relaxed, arch::relaxed))
        [[unlikely]] {
    }
  }

  Result<std::size_t> try_take(Index ticket, Pause pause) const noexcept {
    for (Entry& own = entry(ticket);; pause = Pause::never) {
      // Pairs with try_fill(), and protects the slot.
      const Index seen = own.load(arch::acquire);
      if (is_filled(seen, ticket)) [[likely]] {
        own.fetch_or(vacant(), arch::relaxed);
        return to_size(seen & (vacant() - 1));
      }
      if (!is_earlier(seen, ticket) || spoil(*this, ticket, seen, pause))
        return Status::empty;
    }
  }

  // Keeps the push with this ticket out, unless the entry is no longer `seen`.
  [[gnu::noinline]] static bool spoil(IndexRing ring, Index ticket, Index seen,
                                      Pause pause) noexcept {
    Entry& own = ring.entry(ticket);
    // A push that is under way would otherwise have to begin again.
    if (distance(ticket, ring.end()) > 0) {
      pause_until<Backend>(kMaxPause, pause,
                           [&] { return own.load(arch::relaxed) != seen; });
    }
    const Index spoilt = (seen & ring.vacant()) != 0
                             ? ring.lap_of(ticket) | (seen & (ring.lap() - 1))
                             : seen | ring.unsafe();
    // Pairs with the load in try_fill().
    return own.compare_exchange_strong(seen, spoilt, arch::release,
                                       arch::relaxed);
  }

  IndexRingCursors<Backend>* cursors_;
  Slots<Entry> entries_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOCK_FREE_INDEX_RING_H_
