// Records from one producer to one consumer: a framing over SpscRing. A record
// and the padding before it are published together, and released together.

#ifndef ACQREL_QUEUE_INTERNAL_RECORDS_SPSC_RING_H_
#define ACQREL_QUEUE_INTERNAL_RECORDS_SPSC_RING_H_

#include <cstddef>
#include <cstring>
#include <utility>

#include "acqrel/arch/internal/inline.h"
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
  // What the two sides have in common.
  template <typename Inner>
  class Side {
   public:
    using Ring = Bytes;

    explicit Side(const Ring& ring) : bytes_(ring) {}
    const Ring& ring() const noexcept { return bytes_.ring(); }
    Index position() const noexcept { return bytes_.position(); }

   protected:
    // Damaged indices could otherwise split a header at the end of the array.
    bool is_aligned() const noexcept {
      return bytes_.position() % sizeof(RecordWord) == 0;
    }
    std::byte* at(std::size_t offset) const noexcept {
      return bytes_.span(1, offset).data();
    }

    Inner bytes_;
    std::size_t skip_ = 0;  // The padding before the claimed record.
  };
};

template <typename B>
class SpscRecordRing<B>::Writer : public Side<typename Bytes::Writer> {
 public:
  static constexpr SideTraits kTraits{.writes = true, .probes = true};
  using Writer::Side::Side;

  bool covers(RecordOf record) const noexcept {
    return this->bytes_.covers({extent_of(record.size)});
  }
  void forget() noexcept { this->bytes_.forget(); }
  [[ACQREL_INLINE]] void prepare(RecordOf record, Pause pause) noexcept {
    this->bytes_.prepare({extent_of(record.size)}, pause);
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(RecordOf record,
                                              auto intent) noexcept {
    if (!this->is_aligned()) [[unlikely]]
      return Status::damaged;
    const std::size_t extent = extent_of(record.size);
    const std::size_t before_end = this->bytes_.span(extent).size();
    this->skip_ = before_end < extent ? before_end : 0;
    Result<std::size_t> room =
        this->bytes_.claim({this->skip_ + extent}, intent);
    if (!room) return room;
    if (*room < this->skip_ + extent) return Status::full;
    this->bytes_.prefetch(extent);
    return record.size;
  }

  // On a copy, since a reservation may be open.
  Result<std::size_t> probe(auto intent) const noexcept {
    return Writer(*this).claim({max_record_size_in(this->ring().capacity())},
                               intent);
  }

  std::byte* payload() const noexcept {
    return this->at(this->skip_) + sizeof(RecordWord);
  }

  [[ACQREL_INLINE]] void commit(std::size_t size) noexcept {
    if (this->skip_ != 0) [[unlikely]]
      write(0, RecordHeader::padding(this->skip_));
    write(this->skip_, {RecordHeader::kRecord, size});
    this->bytes_.advance(this->skip_ + extent_of(size));
  }

 private:
  void write(std::size_t offset, RecordHeader header) const noexcept {
    const RecordWord word = header.word();
    Machine::will_write(this->at(offset), sizeof(word));
    std::memcpy(this->at(offset), &word, sizeof(word));
  }
};

template <typename B>
class SpscRecordRing<B>::Reader : public Side<typename Bytes::Reader> {
 public:
  static constexpr SideTraits kTraits{.prefetches = true, .probes = true};
  using Reader::Side::Side;

  bool covers(NextRecord) const noexcept { return this->bytes_.covers({1}); }
  void forget() noexcept { this->bytes_.forget(), claimed_ = false; }
  [[ACQREL_INLINE]] void prepare(NextRecord, Pause pause) noexcept {
    this->bytes_.prepare({extent_}, pause);
  }
  [[ACQREL_INLINE]] void prefetch_next() const noexcept {
    this->bytes_.prefetch_next();
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(NextRecord,
                                              auto intent) noexcept {
    claimed_ = false;
    if (auto any = this->bytes_.claim({1}, intent); !any) return any;
    if (!this->is_aligned()) [[unlikely]]
      return Status::damaged;
    RecordHeader header = read(this->skip_ = 0);
    if (header.type == RecordHeader::kPadding) [[unlikely]]
      header = read(this->skip_ = header.extent());
    extent_ = header.extent();
    const std::size_t total = this->skip_ + extent_;
    if (header.type != RecordHeader::kRecord ||
        this->bytes_.span(extent_, this->skip_).size() != extent_ ||
        this->bytes_.claim({total}, intent).value_or(0U) != total)
        [[unlikely]] {
      return Status::damaged;
    }
    this->bytes_.prefetch(extent_);
    claimed_ = true;
    return header.size;
  }

  Result<std::size_t> probe(auto intent) noexcept {
    return this->bytes_.claim({1}, intent);
  }

  const std::byte* payload() const noexcept {
    return this->at(this->skip_) + sizeof(RecordWord);
  }

  [[ACQREL_INLINE]] bool release() noexcept {
    if (!std::exchange(claimed_, false)) return false;
    return this->bytes_.advance(this->skip_ + extent_), true;
  }

 private:
  RecordHeader read(std::size_t offset) const noexcept {
    RecordWord word = 0;
    Machine::will_read(this->at(offset), sizeof(word));
    std::memcpy(&word, this->at(offset), sizeof(word));
    return RecordHeader::from(word);
  }

  std::size_t extent_ = sizeof(RecordWord);  // Of this record, or the last.
  bool claimed_ = false;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_RECORDS_SPSC_RING_H_
