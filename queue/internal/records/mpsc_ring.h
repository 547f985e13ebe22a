// Records from many producers to one consumer.
//
// A producer claims a record's bytes by moving the tail, and publishes them
// through the record's header. The consumer waits on the header at its head.
// Any word may come to be a header, so the consumer zeroes what it has read.

#ifndef ACQREL_QUEUE_INTERNAL_RECORDS_MPSC_RING_H_
#define ACQREL_QUEUE_INTERNAL_RECORDS_MPSC_RING_H_

#include <cstddef>
#include <cstring>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/records/format.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/internal/waiting/lookahead.h"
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

  QueueState<B>& state() const noexcept { return this->header().state; }

  void close() const noexcept {
    this->header().tail.fetch_or(kSealed, arch::relaxed);
    state().close();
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
  static constexpr std::size_t kAhead = Slots<std::byte>::kPrefetchDistance;

  arch::Atomic<RecordWord, B>& word(Index position) const noexcept {
    return *reinterpret_cast<arch::Atomic<RecordWord, B>*>(
        this->slots().at(position));
  }

  void zero(Index from, std::size_t size) const noexcept {
    arch::internal::Machine<B>::will_write(this->slots().at(from), size);
    std::memset(this->slots().at(from), 0, size);
  }
};

template <typename B>
class MpscRecordRing<B>::Writer {
 public:
  using Ring = MpscRecordRing;
  static constexpr SideTraits kTraits{
      .writes = true, .competes = true, .probes = true};

  explicit Writer(const Ring& ring) : ring_(ring), limit_(ring.head()) {}

  const Ring& ring() const noexcept { return ring_; }

  bool covers(RecordOf record) const noexcept {
    return distance(end_ + extent_of(record.size), limit_) >= 0;
  }
  void forget() noexcept { limit_ = end_; }
  [[ACQREL_INLINE]] void prepare(RecordOf record, Pause pause) noexcept {
    const typename Pacer<B>::Scale scale{ring_.capacity(),
                                         extent_of(record.size), 1};
    if (pacer_.should_pace(end_, scale, pause)) pacer_.pause(scale);
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(RecordOf record,
                                              auto intent) noexcept {
    const std::size_t extent = extent_of(record.size);
    for (Backoff<B> backoff;; backoff.pause(may_back_off(intent))) {
      Index tail = ring_.header().tail.load(arch::relaxed);
      if ((tail & kSealed) != 0) [[unlikely]]
        return Status::closed;
      const Index from = tail & ~kFlags;
      const std::size_t skip = padding_at(from, extent);
      start_ = from + skip;
      end_ = start_ + extent;
      if (!has_room()) return Status::full;
      intent.announce(from);
      // Pairs with give_back(), which zeroed these bytes.
      if (ring_.header().tail.compare_exchange_strong(
              tail, tail + skip + extent, arch::acquire, arch::relaxed))
          [[likely]] {
        if (skip != 0) publish(from, RecordHeader::padding(skip));
        if (distance(end_ + kAhead, limit_) > 0)
          ring_.slots().template prefetch<true>(start_ + kAhead, extent);
        mark({RecordHeader::kReserved, record.size});
        return record.size;
      }
    }
  }

  Result<std::size_t> probe(auto) const noexcept {
    const Index tail = ring_.header().tail.load(arch::relaxed);
    if ((tail & kSealed) != 0) return Status::closed;
    const Index from = tail & ~kFlags;
    const std::size_t extent = extent_of(max_record_size_in(ring_.capacity()));
    if (distance(from + padding_at(from, extent) + extent,
                 ring_.head() + ring_.capacity()) < 0)
      return Status::full;
    return std::size_t{0};
  }

  std::byte* payload() const noexcept {
    return ring_.slots().at(start_) + sizeof(RecordWord);
  }

  [[ACQREL_INLINE]] void commit(std::size_t size) noexcept {
    if (const Index rest = start_ + extent_of(size); rest != end_)
        [[unlikely]] {
      give_back(rest, {RecordHeader::kReserved, size});
    }
    publish(start_, {RecordHeader::kRecord, size});
  }

  void cancel(std::size_t /*records*/) noexcept { give_back(start_, {}); }

 private:
  std::size_t padding_at(Index from, std::size_t extent) const noexcept {
    return ring_.before_end(from) < extent ? ring_.before_end(from) : 0;
  }

  [[ACQREL_INLINE]] bool has_room() noexcept {
    if (distance(end_, limit_) >= 0) [[likely]]
      return true;
    // Pairs with Reader::discard(): these bytes are zero again.
    limit_ = ring_.header().head.load(arch::acquire) + ring_.capacity();
    pacer_.found(clamped_distance(start_, limit_, ring_.capacity()));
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
    if (Index tail = ring_.header().tail.load(arch::relaxed); tail == end_) {
      const Index written = latest(from, start_ + sizeof(RecordWord));
      ring_.zero(written, static_cast<std::size_t>(end_ - written));
      mark(kept);
      // Publishes the zeroes. Pairs with the next claim.
      if (ring_.header().tail.compare_exchange_strong(tail, from, arch::release,
                                                      arch::relaxed)) {
        return ring_.state().not_full().notify();
      }
    }
    publish(from, RecordHeader::padding(static_cast<std::size_t>(end_ - from)));
  }

  Ring ring_;
  Index limit_;  // `head + capacity`, as last seen.
  Index start_ = limit_;
  Index end_ = limit_;
  Pacer<B> pacer_{limit_};
};

template <typename B>
class MpscRecordRing<B>::Reader {
 public:
  using Ring = MpscRecordRing;
  static constexpr SideTraits kTraits{.can_be_busy = true, .probes = true};

  explicit Reader(const Ring& ring)
      : ring_(ring), head_(ring.head()), lookahead_(head_) {}

  const Ring& ring() const noexcept { return ring_; }
  Index position() const noexcept { return head_; }
  bool covers(NextRecord) const noexcept { return lookahead_.covers(head_, 1); }
  void forget() noexcept { lookahead_.forget(head_), extent_ = 0; }
  [[ACQREL_INLINE]] void prepare(NextRecord, Pause pause) noexcept {
    const std::size_t found = lookahead_.look(
        head_, 1, lines(), pause, [this] { return ring_.tail(); }, nullptr);
    ring_.slots().template prefetch_all<true>(head_, found * sizeof(Line));
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(NextRecord, auto) noexcept {
    for (;;) {
      const RecordHeader header = next();
      if (header.type == RecordHeader::kNone ||
          header.type == RecordHeader::kReserved) {
        lookahead_.miss();
        return Status::empty;
      }
      if (header.extent() > ring_.before_end(head_)) [[unlikely]]
        return Status::damaged;
      if (header.type == RecordHeader::kRecord) [[likely]] {
        extent_ = header.extent();

        if (lookahead_.covers(head_ + extent_, kAhead / sizeof(Line) + 1))
          ring_.slots().template prefetch<true>(head_ + kAhead, extent_);
        return header.size;
      }
      discard(header.extent());
      ring_.state().not_full().notify();
    }
  }

  Result<std::size_t> probe(auto intent) noexcept {
    const std::size_t peeked = extent_;
    const Result<std::size_t> size = claim(NextRecord{}, intent);
    return extent_ = peeked, size;
  }

  bool is_busy() const noexcept { return distance(head_, ring_.tail()) > 0; }

  const std::byte* payload() const noexcept {
    return ring_.slots().at(head_) + sizeof(RecordWord);
  }

  [[ACQREL_INLINE]] bool release() noexcept {
    if (extent_ == 0) return false;
    return discard(std::exchange(extent_, 0)), true;
  }

  RecordHeader next() const noexcept {
    // Pairs with Writer::publish().
    return RecordHeader::from(ring_.word(head_).load(arch::acquire));
  }

  [[ACQREL_INLINE]] void discard(std::size_t extent) noexcept {
    ring_.header().next_head.store(head_ + extent, arch::relaxed);
    arch::compiler_fence();  // For repair after a kill: that goes first.
    ring_.zero(head_, extent);
    // Gives the bytes back. Pairs with Writer::has_room().
    ring_.header().head.store(head_ += extent, arch::release);
  }

 private:
  using Line = std::byte[arch::kCacheLine];

  std::size_t lines() const noexcept { return ring_.capacity() / sizeof(Line); }

  Ring ring_;
  Index head_;
  std::size_t extent_ = 0;  // Of the claimed record, if any.
  Lookahead<B, Line, sizeof(Line)> lookahead_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_RECORDS_MPSC_RING_H_
