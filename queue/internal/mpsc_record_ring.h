// Records from many producers to one consumer.
//
// A producer claims a record's bytes by moving the tail, and publishes them
// through the record's header. The consumer waits on the header at its head.
// Any word may come to be a header, so the consumer zeroes what it has read.

#ifndef ACQREL_QUEUE_INTERNAL_MPSC_RECORD_RING_H_
#define ACQREL_QUEUE_INTERNAL_MPSC_RECORD_RING_H_

#include <algorithm>
#include <cstddef>
#include <cstring>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/block.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/lookout.h"
#include "acqrel/queue/internal/record_format.h"
#include "acqrel/queue/internal/signals.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename B>
class MpscRecordRing {
 public:
  using value_type = std::byte;
  using Backend = B;
  class Writer;
  class Reader;

  struct Header {
    Signals<B> signals;
    alignas(arch::kPadding) arch::Atomic<Index, B> tail;
    alignas(arch::kPadding) arch::Atomic<Index, B> head;
    arch::Atomic<Index, B> next_head;  // Set before the zeroing begins.
  };
  using Layout = RingLayout<Header, std::byte, kMinRecordRing>;

  MpscRecordRing(std::byte* block, Shape shape)
      : header_(Layout::header(block)), bytes_(Layout::slots(block, shape)) {}

  void create(Index start, Scope scope) {
    ::new (header_) Header{Signals<B>(scope), start, start, start};
    zero(0, capacity());
  }
  void destroy() noexcept {}

  Signals<B>& signals() const noexcept { return header_->signals; }
  std::size_t capacity() const noexcept { return bytes_.capacity(); }

  void close() const noexcept {
    header_->tail.fetch_or(kSealed, arch::relaxed);
    signals().close();
  }

  std::size_t size() const noexcept {
    const Index from = head();
    return clamped_distance(from, tail(), capacity());
  }

 private:
  // In the tail, like kSealed: it must not go back while the consumer repairs.
  static constexpr Index kFrozen = 2;
  static constexpr Index kFlags = sizeof(RecordWord) - 1;
  static constexpr std::size_t kAhead = Slots<std::byte>::kPrefetchDistance;

  Index tail() const noexcept {
    return header_->tail.load(arch::relaxed) & ~kFlags;
  }
  Index head() const noexcept {
    return header_->head.load(arch::relaxed) & ~kFlags;
  }
  std::size_t before_end(Index position) const noexcept {
    return bytes_.run(position, capacity()).size();
  }

  arch::Atomic<RecordWord, B>& word(Index position) const noexcept {
    return *reinterpret_cast<arch::Atomic<RecordWord, B>*>(bytes_.at(position));
  }

  void zero(Index from, std::size_t size) const noexcept {
    arch::internal::Machine<B>::will_write(bytes_.at(from), size);
    std::memset(bytes_.at(from), 0, size);
  }

  Header* header_;
  Slots<std::byte> bytes_;
};

template <typename B>
class MpscRecordRing<B>::Writer {
 public:
  using Ring = MpscRecordRing;
  static constexpr bool kWrites = true;
  static constexpr bool kCompetes = true;

  explicit Writer(const Ring& ring) : ring_(ring), limit_(ring.head()) {}

  const Ring& ring() const noexcept { return ring_; }

  [[ACQREL_INLINE]] void pace(std::size_t size) const noexcept {
    if (distance(end_ + extent_of(size), limit_) < 0) [[unlikely]] {
      pause_after<1>(batch_, extent_of(size), ring_.capacity());
    }
  }

  template <typename Witness>
  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t size,
                                              Witness witness) noexcept {
    const std::size_t extent = extent_of(size);
    for (Backoff backoff;; backoff.pause()) {
      Index tail = ring_.header_->tail.load(arch::relaxed);
      if ((tail & kSealed) != 0) [[unlikely]] {
        ring_.signals().finish_closing();
        return Status::closed;
      }
      const Index from = tail & ~kFlags;
      const std::size_t skip =
          ring_.before_end(from) < extent ? ring_.before_end(from) : 0;
      start_ = from + skip;
      end_ = start_ + extent;
      if (!has_room()) return Status::full;
      witness.announce(from);
      // Pairs with give_back(), which zeroed these bytes.
      if (ring_.header_->tail.compare_exchange_strong(
              tail, tail + skip + extent, arch::acquire, arch::relaxed))
          [[likely]] {
        if (skip != 0) publish(from, RecordHeader::padding(skip));
        if (distance(end_ + kAhead, limit_) > 0)
          ring_.bytes_.template prefetch<true>(start_ + kAhead, extent);
        mark({RecordHeader::kReserved, size});
        return size;
      }
    }
  }

  std::byte* payload() const noexcept {
    return ring_.bytes_.at(start_) + sizeof(RecordWord);
  }

  [[ACQREL_INLINE]] void commit(std::size_t size) noexcept {
    if (const Index rest = start_ + extent_of(size); rest != end_)
        [[unlikely]] {
      give_back(rest, {RecordHeader::kReserved, size});
    }
    publish(start_, {RecordHeader::kRecord, size});
  }

  void abandon() noexcept { give_back(start_, {}); }

 private:
  [[ACQREL_INLINE]] bool has_room() noexcept {
    if (distance(end_, limit_) >= 0) [[likely]]
      return true;
    // Pairs with Reader::discard(): these bytes are zero again.
    limit_ = ring_.header_->head.load(arch::acquire) + ring_.capacity();
    batch_ = clamped_distance(start_, limit_, ring_.capacity());
    return distance(end_, limit_) >= 0;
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
  [[ACQREL_INLINE]] void give_back(Index from,
                                   RecordHeader kept) const noexcept {
    if (Index tail = ring_.header_->tail.load(arch::relaxed); tail == end_) {
      const Index written = latest(from, start_ + sizeof(RecordWord));
      ring_.zero(written, end_ - written);
      mark(kept);
      // Publishes the zeroes. Pairs with the next claim.
      if (ring_.header_->tail.compare_exchange_strong(tail, from, arch::release,
                                                      arch::relaxed)) {
        return ring_.signals().room.notify();
      }
    }
    publish(from, RecordHeader::padding(end_ - from));
  }

  Ring ring_;
  Index limit_;  // `head + capacity`, as last seen.
  Index start_ = limit_;
  Index end_ = limit_;
  std::size_t batch_ = 0;
};

template <typename B>
class MpscRecordRing<B>::Reader {
 public:
  using Ring = MpscRecordRing;
  static constexpr bool kWrites = false;
  static constexpr bool kCompetes = false;

  explicit Reader(const Ring& ring)
      : ring_(ring), head_(ring.head()), lookout_(head_) {
    // A process may have been killed as it zeroed a record.
    const Index next = ring_.header_->next_head.load(arch::relaxed) & ~kFlags;
    if (next != head_)
      discard(clamped_distance(head_, next, ring_.before_end(head_)));
  }

  const Ring& ring() const noexcept { return ring_; }

  [[ACQREL_INLINE]] void pace(std::size_t /*wanted*/) const noexcept {
    lookout_.pace(head_, 1, lines());
  }

  // Returns the size of the next record.
  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t /*wanted*/) noexcept {
    for (;;) {
      const RecordHeader header = next();
      if (header.type == RecordHeader::kNone ||
          header.type == RecordHeader::kReserved) {
        lookout_.miss();
        return Status::empty;
      }
      extent_ = header.extent();
      if (extent_ > ring_.before_end(head_)) [[unlikely]]
        return Status::damaged;
      if (header.type == RecordHeader::kRecord) [[likely]] {
        lookout_.hit(head_, 1, lines(), [this] { return ring_.tail(); });
        if (lookout_.covers(head_ + extent_, kAhead / sizeof(Line)))
          ring_.bytes_.template prefetch<true>(head_ + kAhead, extent_);
        return header.size;
      }
      discard(extent_);
      ring_.signals().room.notify();
    }
  }

  bool is_held_up() const noexcept { return distance(head_, ring_.tail()) > 0; }

  const std::byte* payload() const noexcept {
    return ring_.bytes_.at(head_) + sizeof(RecordWord);
  }

  [[ACQREL_INLINE]] void release() noexcept { discard(extent_); }

  // Steps over what dead producers have claimed at the head. One that had not
  // yet marked its claim has left only zeroes, up to the next header.
  template <typename Peers>
  void repair(const Peers& producers) noexcept {
    const Index tail =
        ring_.header_->tail.fetch_or(kFrozen, arch::relaxed) & ~kFlags;
    const Index live = producers.first_live_claim(tail);
    for (std::size_t left = clamped_distance(head_, live, ring_.capacity());
         left != 0;) {
      const RecordHeader header = next();
      if (header.type == RecordHeader::kRecord ||
          header.extent() > ring_.before_end(head_))
        break;
      discard(header.extent());
      left -= std::min(left, header.extent());
    }
    ring_.header_->tail.fetch_and(~kFrozen, arch::relaxed);
    ring_.signals().room.notify();
  }

 private:
  using Line = std::byte[arch::kCacheLine];

  std::size_t lines() const noexcept { return ring_.capacity() / sizeof(Line); }

  RecordHeader next() const noexcept {
    // Pairs with Writer::publish().
    return RecordHeader::from(ring_.word(head_).load(arch::acquire));
  }

  [[ACQREL_INLINE]] void discard(std::size_t extent) noexcept {
    ring_.header_->next_head.store(head_ + extent, arch::relaxed);
    arch::compiler_fence();  // For the constructor: the intent goes first.
    ring_.zero(head_, extent);
    // Gives the bytes back. Pairs with Writer::has_room().
    ring_.header_->head.store(head_ += extent, arch::release);
  }

  Ring ring_;
  Index head_;
  std::size_t extent_ = 0;  // Of the claimed record.
  Lookout<Line, sizeof(Line)> lookout_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_MPSC_RECORD_RING_H_
