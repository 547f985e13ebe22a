// Records from one producer to one consumer: a framing over SpscRing. A record
// and the padding before it are published together, and released together.

#ifndef ACQREL_QUEUE_INTERNAL_RECORDS_SPSC_RING_H_
#define ACQREL_QUEUE_INTERNAL_RECORDS_SPSC_RING_H_

#include <cstddef>
#include <cstring>
#include <span>
#include <utility>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/records/format.h"
#include "acqrel/queue/internal/spsc/ring.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename B>
class SpscRecordRing : public SpscRing<std::byte, B, kMinRecordRing> {
  using Bytes = SpscRing<std::byte, B, kMinRecordRing>;
  using Machine = arch::internal::Machine<B>;

 public:
  using Bytes::Bytes;
  class Writer;
  class Reader;

 private:
  // Damaged indices could otherwise split a header at the end of the array. A
  // side moves by whole words, so its slow path alone need ask.
  static bool is_aligned(Index position) noexcept {
    return position % sizeof(RecordWord) == 0;
  }
};

template <typename B>
class SpscRecordRing<B>::Writer : public Bytes::Writer {
  using Base = typename Bytes::Writer;

 public:
  using Cursor = Writer;
  explicit Writer(const Bytes& ring) : Base(ring) {}

  bool try_claim(RecordOf record) noexcept {
    const std::size_t extent = extent_of(record.size);
    skip_ = 0;
    return Base::try_claim({extent}) && this->span(extent).size() == extent;
  }

  std::byte* payload() const noexcept {
    return this->slot(this->position() + skip_) + sizeof(RecordWord);
  }

  void commit(std::size_t size) noexcept {
    if (skip_ != 0) [[unlikely]]
      write(0, RecordHeader::padding(skip_));
    write(skip_, {RecordHeader::kRecord, size});
    this->advance(skip_ + extent_of(size));
  }

  // The slow path.

  void pace(RecordOf record, Pause pause) noexcept {
    Base::pace({extent_of(record.size)}, pause);
  }

  Result<std::size_t> claim(RecordOf record, Pause pause) noexcept {
    if (!is_aligned(this->position())) return Status::damaged;
    const std::size_t extent = extent_of(record.size);
    const std::size_t before_end = this->span(extent).size();
    skip_ = before_end < extent ? before_end : 0;
    Result<std::size_t> room = Base::claim({skip_ + extent}, pause);
    if (!room) return room;
    if (*room < skip_ + extent) return Status::full;
    return record.size;
  }

  // On a copy, since a reservation may be open.
  Result<std::size_t> probe() const noexcept {
    return Writer(*this).claim({max_record_size_in(this->ring().capacity())},
                               Pause::never);
  }

 private:
  void write(std::size_t offset, RecordHeader header) const noexcept {
    std::byte* const place = this->slot(this->position() + offset);
    const RecordWord word = header.word();
    Machine::will_write(place, sizeof(word));
    std::memcpy(place, &word, sizeof(word));
  }

  std::size_t skip_ = 0;  // The padding before the claimed record.
};

template <typename B>
class SpscRecordRing<B>::Reader : public Bytes::Reader {
  using Base = typename Bytes::Reader;

 public:
  using Cursor = Reader;
  explicit Reader(const Bytes& ring) : Base(ring) {}

  bool try_claim(NextRecord) noexcept {
    if (!this->window_.covers(1)) return false;
    const RecordHeader header = read(0);
    return Base::try_claim({header.extent()}) && accept(0, header);
  }

  std::span<const std::byte> record() const noexcept {
    return {this->slot(this->position() + skip_) + sizeof(RecordWord), size_};
  }

  bool release() noexcept {
    if (!std::exchange(claimed_, false)) return false;
    this->advance(skip_ + extent_of(size_));
    return true;
  }

  // The slow path.

  void forget() noexcept {
    Base::forget();
    claimed_ = false;
  }
  void pace(NextRecord, Pause pause) noexcept {
    // The next record may be shorter than the last.
    if (this->window_.known() != 0) pause = Pause::never;
    Base::pace({extent_of(size_)}, pause);
  }

  Result<std::size_t> claim(NextRecord, Pause pause) noexcept {
    claimed_ = false;
    if (!is_aligned(this->position())) return Status::damaged;
    if (auto any = Base::claim({1}, pause); !any) return any;
    std::size_t skip = 0;
    RecordHeader header = read(0);
    if (header.type == RecordHeader::kPadding) {
      skip = header.extent();
      header = read(skip);
    }
    const std::size_t total = skip + header.extent();
    if (Base::claim({total}, pause).value_or(0U) != total ||
        !accept(skip, header))
      return Status::damaged;
    return size_;
  }

  Result<std::size_t> probe() noexcept {
    if (!is_aligned(this->position())) return Status::damaged;
    return Base::probe();
  }

 private:
  RecordHeader read(std::size_t offset) const noexcept {
    const std::byte* const place = this->slot(this->position() + offset);
    RecordWord word = 0;
    Machine::will_read(place, sizeof(word));
    std::memcpy(&word, place, sizeof(word));
    return RecordHeader::from(word);
  }

  bool accept(std::size_t skip, RecordHeader header) noexcept {
    if (header.type != RecordHeader::kRecord ||
        this->span(header.extent(), skip).size() != header.extent())
      return false;
    skip_ = skip;
    size_ = header.size;
    claimed_ = true;
    return true;
  }

  std::size_t skip_ = 0;  // The padding before the claimed record.
  std::size_t size_ = 0;  // Of that record, or the last.
  bool claimed_ = false;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_RECORDS_SPSC_RING_H_
