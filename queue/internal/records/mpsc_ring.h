// Records from many producers to one consumer.
//
// A producer claims a record's bytes by moving the tail, and publishes them
// through the record's header. The consumer waits on the header at its head.
// Any word may come to be a header, so the consumer zeroes what it has read.

#ifndef ACQREL_QUEUE_INTERNAL_RECORDS_MPSC_RING_H_
#define ACQREL_QUEUE_INTERNAL_RECORDS_MPSC_RING_H_

#include <cstddef>
#include <cstring>
#include <span>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/handles/prefetch.h"
#include "acqrel/queue/internal/handles/window.h"
#include "acqrel/queue/internal/records/format.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/waiting/pacing.h"
#include "acqrel/queue/internal/waiting/queue_state.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Backend>
struct MpscRecordHeader {
  QueueState<Backend> state;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> tail;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> head;
  arch::Atomic<Index, Backend> next_head;  // Set before the zeroing begins.
};

template <typename B>
class MpscRecordRing
    : public RingView<MpscRecordHeader<B>, std::byte, kMinRecordRing> {
 public:
  using value_type = std::byte;
  using Backend = B;
  using MpscRecordRing::RingView::RingView;
  class Writer;
  class Reader;

  // In the tail, like kSealed: it must not go back while the consumer repairs.
  static constexpr Index kFrozen = 2;
  static constexpr Index kFlags = sizeof(RecordWord) - 1;

  void create(Index start, Scope scope) {
    ::new (&this->header())
        MpscRecordHeader<B>{QueueState<B>(scope), start, start, start};
    zero(0, this->capacity());
  }
  void destroy() noexcept {}

  void close() const noexcept {
    this->header().tail.fetch_or(kSealed, arch::relaxed);
    this->state().close();
  }

  std::size_t size() const noexcept {
    const Index from = head();
    return clamped_distance(from, tail(), this->capacity());
  }

  Index tail() const noexcept {
    return this->header().tail.load(arch::relaxed) & ~kFlags;
  }
  Index head() const noexcept {
    return this->header().head.load(arch::relaxed) & ~kFlags;
  }
  std::size_t before_end(Index position) const noexcept {
    return this->slots().run(position, this->capacity()).size();
  }

 private:
  arch::Atomic<RecordWord, B>& word(Index position) const noexcept {
    return *reinterpret_cast<arch::Atomic<RecordWord, B>*>(
        this->slots().at(position));
  }

  void zero(Index from, std::size_t size) const noexcept {
    arch::internal::Machine<B>::will_write(this->slots().at(from), size);
    std::memset(this->slots().at(from), 0, size);
  }
};

// Its window's position is the end of its last claim, or attempt at one.
template <typename B>
class MpscRecordRing<B>::Writer : public SideDefaults {
 public:
  using Ring = MpscRecordRing;
  using Cursor = Writer;
  [[ACQREL_LOCAL]] static constexpr SideTraits kTraits{.writes = true,
                                                       .competes = true};

  explicit Writer(const Ring& ring) : ring_(ring), window_(ring.head()) {}

  const Ring& ring() const noexcept { return ring_; }
  void forget() noexcept { window_.forget(); }

  template <typename Intent = NoIntent>
  bool try_claim(RecordOf record, Intent intent = {}) noexcept {
    const std::size_t extent = extent_of(record.size);
    const Index tail = window_.position;
    return window_.covers(extent) && padding_at(tail, extent) == 0 &&
           ring_.header().tail.load(arch::relaxed) == tail &&
           take(tail, 0, record, intent);
  }

  std::byte* payload() const noexcept {
    return ring_.slots().at(start_) + sizeof(RecordWord);
  }

  void commit(std::size_t size) noexcept {
    if (const Index rest = start_ + extent_of(size); rest != window_.position)
        [[unlikely]] {
      give_back(rest, {RecordHeader::kReserved, size});
    }
    publish(start_, {RecordHeader::kRecord, size});
  }

  // The slow path.

  void pace(RecordOf record, Pause pause) noexcept {
    const std::size_t extent = extent_of(record.size);
    if (window_.known() < extent)
      internal::pace<B>({ring_.capacity(), window_.found, extent}, pause);
  }

  template <typename Intent = NoIntent>
  Result<std::size_t> claim(RecordOf record, Pause pause,
                            Intent intent = {}) noexcept {
    const std::size_t extent = extent_of(record.size);
    for (Backoff<B> backoff;; backoff.pause(pause)) {
      const Index tail = ring_.header().tail.load(arch::relaxed);
      const Index from = tail & ~kFlags;
      const std::size_t skip = padding_at(from, extent);
      window_.move_to(from);
      if ((tail & kSealed) != 0) return Status::closed;
      if (!has_room(skip + extent)) return Status::full;
      if (take(tail, skip, record, intent)) return record.size;
    }
  }

  Result<std::size_t> probe() const noexcept {
    const Index tail = ring_.header().tail.load(arch::relaxed);
    if ((tail & kSealed) != 0) return Status::closed;
    const Index from = tail & ~kFlags;
    const std::size_t extent = extent_of(max_record_size_in(ring_.capacity()));
    if (distance(from + padding_at(from, extent) + extent,
                 ring_.head() + ring_.capacity()) < 0)
      return Status::full;
    return std::size_t{0};
  }

  void cancel(std::size_t /*records*/) noexcept { give_back(start_, {}); }

 private:
  std::size_t padding_at(Index from, std::size_t extent) const noexcept {
    return ring_.before_end(from) < extent ? ring_.before_end(from) : 0;
  }

  bool has_room(std::size_t bytes) noexcept {
    if (window_.known() >= bytes) return true;
    // Pairs with Reader::discard(): these bytes are zero again.
    window_.extend(ring_.header().head.load(arch::acquire) + ring_.capacity());
    prefetch_first<true>(ring_.raw_slots(), window_.position, window_.found);
    return window_.known() >= bytes;
  }

  // Claims `skip` bytes of padding and then the record, if the tail is `tail`.
  bool take(Index tail, std::size_t skip, RecordOf record,
            auto intent) noexcept {
    const Index from = window_.position;
    const std::size_t extent = extent_of(record.size);
    intent.announce(from);
    // Pairs with give_back(), which zeroed these bytes.
    if (!ring_.header().tail.compare_exchange_strong(
            tail, tail + skip + extent, arch::acquire, arch::relaxed))
      return false;
    prefetch_ahead<true, std::byte>(ring_.raw_slots(), from, window_.size(),
                                    extent);
    if (skip != 0) publish(from, RecordHeader::padding(skip));
    start_ = from + skip;
    window_.position = start_ + extent;
    mark({RecordHeader::kReserved, record.size});
    return true;
  }

  void publish(Index position, RecordHeader header) const noexcept {
    // Publishes the bytes that it stands for. Pairs with Reader::next().
    ring_.word(position).store(header.word(), arch::release);
  }

  // If this process is killed, whatever it has written lies within its mark.
  void mark(RecordHeader header) const noexcept {
    arch::compiler_fence();
    ring_.word(start_).store(header.word(), arch::relaxed);
    arch::compiler_fence();
  }

  // The tail goes back to `from` if no one has claimed since. Otherwise the
  // rest of the claim becomes padding.
  [[gnu::noinline]] void give_back(Index from,
                                   RecordHeader kept) const noexcept {
    const Index end = window_.position;
    if (Index tail = ring_.header().tail.load(arch::relaxed); tail == end) {
      const Index written = latest(from, start_ + sizeof(RecordWord));
      ring_.zero(written, to_size(end - written));
      mark(kept);
      // Publishes the zeroes. Pairs with the next claim.
      if (ring_.header().tail.compare_exchange_strong(tail, from, arch::release,
                                                      arch::relaxed)) {
        return ring_.state().not_full().notify();
      }
    }
    publish(from, RecordHeader::padding(to_size(end - from)));
  }

  Ring ring_;
  Window window_;
  Index start_ = 0;  // Of the claimed record.
};

template <typename B>
class MpscRecordRing<B>::Reader : public SideDefaults {
 public:
  using Ring = MpscRecordRing;
  using Cursor = Reader;
  [[ACQREL_LOCAL]] static constexpr SideTraits kTraits{};

  explicit Reader(const Ring& ring) : ring_(ring), window_(ring.head()) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return window_.position; }

  // The limit is only a hint, so a record may end beyond the stop.
  bool try_claim(NextRecord) noexcept {
    return distance(position(), window_.stop) > 0 && accept(next());
  }

  RecordHeader next() const noexcept {
    // Pairs with Writer::publish().
    return RecordHeader::from(ring_.word(position()).load(arch::acquire));
  }

  std::span<const std::byte> record() const noexcept {
    return {ring_.slots().at(position()) + sizeof(RecordWord), size_};
  }

  bool release() noexcept {
    if (!std::exchange(claimed_, false)) return false;
    discard(extent_of(size_));
    return true;
  }

  void discard(std::size_t extent) noexcept {
    const Index head = position();
    prefetch_ahead<true, std::byte>(ring_.raw_slots(), head, window_.known(),
                                    extent);
    ring_.header().next_head.store(head + extent, arch::relaxed);
    arch::compiler_fence();  // For repair after a kill: that goes first.
    ring_.zero(head, extent);
    window_.position = head + extent;
    // Gives the bytes back. Pairs with Writer::has_room().
    ring_.header().head.store(head + extent, arch::release);
  }

  // The slow path.

  void forget() noexcept {
    window_.forget();
    claimed_ = false;
  }

  void pace(NextRecord, Pause pause) noexcept {
    if (pace_by_hint<B>(window_, ring_.capacity(), extent_of(size_), pause,
                        [this] { return ring_.tail(); }))
      prefetch_first<true>(ring_.raw_slots(), position(), window_.found);
  }

  Result<std::size_t> claim(NextRecord, Pause) noexcept {
    for (;;) {
      const RecordHeader header = next();
      if (accept(header)) return size_;
      if (header.type == RecordHeader::kNone ||
          header.type == RecordHeader::kReserved) {
        window_.miss();
        return Status::empty;
      }
      if (header.extent() > ring_.before_end(position()))
        return Status::damaged;
      discard(header.extent());
      ring_.state().not_full().notify();
    }
  }

  Result<std::size_t> probe() noexcept {
    const bool was_claimed = claimed_;
    const Result<std::size_t> size = claim(NextRecord{}, Pause::never);
    claimed_ = was_claimed;
    return size;
  }

  bool is_busy() const noexcept {
    return distance(position(), ring_.tail()) > 0;
  }

 private:
  bool accept(RecordHeader header) noexcept {
    if (header.type != RecordHeader::kRecord ||
        header.extent() > ring_.before_end(position()))
      return false;
    size_ = header.size;
    claimed_ = true;
    return true;
  }

  Ring ring_;
  Window window_;
  std::size_t size_ = 0;  // Of the claimed record, or the last.
  bool claimed_ = false;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_RECORDS_MPSC_RING_H_
