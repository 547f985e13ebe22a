// The slow path of the SPSC algorithm: how a side finds more slots. None of it
// depends on the type of the items.

#ifndef ACQREL_QUEUE_INTERNAL_SPSC_CURSOR_H_
#define ACQREL_QUEUE_INTERNAL_SPSC_CURSOR_H_

#include <algorithm>
#include <concepts>
#include <cstddef>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/handles/prefetch.h"
#include "acqrel/queue/internal/handles/window.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/internal/waiting/queue_state.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// A reader has finished with the slots before `index`. Pairs with the load of
// its head by a writer, a collector or a later stage.
void give_back(auto& head, Index index) noexcept {
  head.store(index, arch::release);
}

// A side that owns every slot up to a limit, as the broadcast rings' sides do
// too. `WritesSlots` is also true of a reader that moves items out.
template <typename Core, bool Writes, bool WritesSlots = Writes>
class OwningCursor : public SideDefaults {
 public:
  [[ACQREL_LOCAL]] static constexpr SideTraits kTraits{.writes = Writes};
  static constexpr bool kWritesSlots = WritesSlots;

  OwningCursor(const Core& ring, Index position)
      : ring_(ring), window_(position) {}

  const Core& ring() const noexcept { return ring_; }
  Index position() const noexcept { return window_.position; }
  void forget() noexcept { window_.forget(); }
  void end_streak() noexcept { window_.end_streak(); }

  void pace(UpTo wanted, Pause pause) noexcept {
    if (must_look(wanted))
      internal::pace<typename Core::Backend>(traffic(wanted), pause);
  }

  // Polling the next slot's line too makes an item and its index arrive
  // together, and not one after the other.
  [[ACQREL_INLINE]] void prefetch_next() const noexcept {
    if (!Writes) arch::prefetch_for_read(ring_.raw_slots().at(position()));
  }

 protected:
  bool must_look(UpTo wanted) const noexcept {
    return !window_.covers(wanted.count);
  }
  Traffic traffic(UpTo wanted) const noexcept {
    return {ring_.capacity(), window_.found, wanted.count, window_.streak()};
  }

  Index published() const noexcept {
    // Pairs with SpscWriter::publish(): the items up to here are whole.
    return ring_.header().tail.load(arch::acquire);
  }

  // Calls look() for a new limit, unless the old one is enough.
  Result<std::size_t> claim_within(UpTo wanted, auto look) noexcept {
    if (!must_look(wanted)) return wanted.count;
    const Index limit = look();
    const Index found = limit - position();
    if (found > ring_.capacity() || found < window_.known())
      return Status::damaged;
    window_.extend(limit);
    if (found == 0) return Writes ? Status::full : Status::empty;
    prefetch_first<WritesSlots>(ring_.raw_slots(), position(), window_.found);
    return std::min(wanted.count, window_.found);
  }

  Core ring_;
  Window window_;
};

template <typename Backend>
struct SpscHeader {
  QueueState<Backend> state;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
  alignas(arch::kCacheLine) arch::Atomic<Index, Backend> tail_checkpoint;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
  alignas(arch::kCacheLine) arch::Atomic<Index, Backend> head_checkpoint;
};

template <typename B>
class SpscCore : public RingCore<SpscHeader<B>> {
 public:
  using Backend = B;
  using SpscCore::RingCore::RingCore;

  void create(Index start, Scope scope) {
    ::new (&this->header())
        SpscHeader<B>{QueueState<B>(scope), start, start, start, start};
  }

  Index head() const noexcept {
    return this->header().head.load(arch::relaxed);
  }
  Index tail() const noexcept {
    return this->header().tail.load(arch::relaxed);
  }
  std::size_t size() const noexcept {
    const Index from = head();
    return clamped_distance(from, tail(), this->capacity());
  }
};

// Each side repeats its index in a checkpoint, once for each half of the ring.
// A side that paces watches that and not the index, so in a small ring the two
// work on different halves, and neither stalls the other.
template <typename B, bool Writes, bool WritesSlots = Writes>
class SpscCursor : public OwningCursor<SpscCore<B>, Writes, WritesSlots> {
 public:
  using Cursor = SpscCursor;

  explicit SpscCursor(const SpscCore<B>& ring)
      : SpscCursor::OwningCursor(ring, Writes ? ring.tail() : ring.head()) {}

  void pace(UpTo wanted, Pause pause) noexcept {
    if (!has_checkpoints())
      return SpscCursor::OwningCursor::pace(wanted, pause);
    auto& own = checkpoint(Writes);
    const std::size_t half = this->ring_.capacity() / 2;
    // It never runs ahead of the index. Pairs with the acquire below.
    if ((own.load(arch::relaxed) ^ this->position()) >= half)
      own.store(this->position(), arch::release);
    if (!this->must_look(wanted)) return;

    const auto& other = checkpoint(!Writes);
    const Index enough = this->position() + wanted.count - lead();
    const auto is_ready = [&] {
      return distance(enough, other.load(arch::relaxed)) >= 0;
    };
    if (!internal::pace<B>(this->traffic(wanted), pause, is_ready)) return;
    // Pairs with the release above, and protects the slots up to there.
    const auto look = [&] { return other.load(arch::acquire) + lead(); };
    if (this->claim_within(wanted, look)) {
      this->window_.found = half;
      stop_at_checkpoint(wanted.count);
    }
  }

  Result<std::size_t> claim(UpTo wanted, Pause) noexcept {
    if (!this->must_look(wanted)) return wanted.count;
    Result<std::size_t> count =
        this->claim_within(wanted, [this] { return look(); });
    if (count && has_checkpoints()) stop_at_checkpoint(*count);
    return count;
  }
  Result<std::size_t> probe() noexcept { return claim({1}, Pause::never); }

  // Takes over all that the slow path has changed in a copy. A cursor with more
  // to it than this one cannot.
  void adopt(const std::same_as<SpscCursor> auto& copy) noexcept {
    this->window_.stop = copy.window_.stop;
    this->window_.found = copy.window_.found;
    this->window_.began = copy.window_.began;
  }

 protected:
  auto& head() const noexcept { return this->ring_.header().head; }

 private:
  // Bytes move many at a time, and a tiny ring never shows a fast stream.
  bool has_checkpoints() const noexcept {
    return this->ring_.raw_slots().stride > 1 && this->ring_.capacity() > 4;
  }

  // How far this side may go beyond the other's index.
  Index lead() const noexcept { return Writes ? this->ring_.capacity() : 0; }

  Index look() const noexcept {
    if constexpr (Writes) {
      // Pairs with give_back(): the reader has finished with these slots.
      return head().load(arch::acquire) + lead();
    } else {
      return this->published();
    }
  }

  // After a claim of `count`. What lies beyond is looked for again, at once.
  void stop_at_checkpoint(std::size_t count) noexcept {
    Window& window = this->window_;
    const Index last = window.position + count - 1;
    const Index next = (last | this->ring_.raw_slots().mask / 2) + 1;
    if (distance(next, window.stop) <= 0) return;
    window.stop = next;
    window.found = 0;
  }

  auto& checkpoint(bool of_writer) const noexcept {
    auto& header = this->ring_.header();
    return of_writer ? header.tail_checkpoint : header.head_checkpoint;
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SPSC_CURSOR_H_
