// Records from one producer to one consumer: a framing over SpscRing. A record
// and the padding before it are published together, and released together.

#ifndef ACQREL_QUEUE_INTERNAL_SPSC_RECORD_RING_H_
#define ACQREL_QUEUE_INTERNAL_SPSC_RECORD_RING_H_

#include <cstddef>
#include <span>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/internal/record_format.h"
#include "acqrel/queue/internal/spsc_ring.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename B>
class SpscRecordRing : public SpscRing<std::byte, B> {
  using Bytes = SpscRing<std::byte, B>;
  using Element = Elements<std::byte, B>;

 public:
  using Layout = RingLayout<typename Bytes::Header, std::byte, kMinRecordRing>;
  using Bytes::Bytes;
  class Writer;
  class Reader;

 private:
  // What the two sides have in common.
  template <typename Inner>
  class Side {
   public:
    using Ring = Bytes;
    static constexpr bool kWrites = Inner::kWrites;
    static constexpr bool kCompetes = false;

    explicit Side(const Ring& ring) : bytes_(ring) {}
    const Ring& ring() const noexcept { return bytes_.ring(); }

   protected:
    // Damaged indices could otherwise split a header at the end of the array.
    bool is_aligned() const noexcept {
      return bytes_.position() % sizeof(RecordWord) == 0;
    }

    Inner bytes_;
    std::size_t skip_ = 0;  // The padding before the claimed record.
  };
};

template <typename B>
class SpscRecordRing<B>::Writer : public Side<typename Bytes::Writer> {
 public:
  using Writer::Side::Side;

  [[ACQREL_INLINE]] void pace(std::size_t size) const noexcept {
    this->bytes_.pace(extent_of(size));
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t size) noexcept {
    if (!this->is_aligned()) [[unlikely]]
      return Status::damaged;
    const std::size_t extent = extent_of(size);
    const std::size_t before_end = this->bytes_.claimed(extent).size();
    this->skip_ = before_end < extent ? before_end : 0;
    Result<std::size_t> room = this->bytes_.claim(this->skip_ + extent);
    if (!room) return room;
    if (*room < this->skip_ + extent) return Status::full;
    this->bytes_.prefetch(extent);
    return size;
  }

  std::byte* payload() const noexcept {
    return header_at(this->skip_) + sizeof(RecordWord);
  }

  [[ACQREL_INLINE]] void commit(std::size_t size) noexcept {
    if (this->skip_ != 0) [[unlikely]]
      write(0, RecordHeader::padding(this->skip_));
    write(this->skip_, {RecordHeader::kRecord, size});
    this->bytes_.advance(this->skip_ + extent_of(size));
  }

  static void abandon() noexcept {}

 private:
  std::byte* header_at(std::size_t offset) const noexcept {
    return this->bytes_.claimed(1, offset).data();
  }

  void write(std::size_t offset, RecordHeader header) const noexcept {
    const RecordWord word = header.word();
    Element::copy(header_at(offset), reinterpret_cast<const std::byte*>(&word),
                  sizeof(word));
  }
};

template <typename B>
class SpscRecordRing<B>::Reader : public Side<typename Bytes::Reader> {
 public:
  using Reader::Side::Side;

  [[ACQREL_INLINE]] void pace(std::size_t /*wanted*/) const noexcept {
    this->bytes_.pace(1, extent_);
  }

  [[ACQREL_INLINE]] void expect() const noexcept { this->bytes_.expect(); }

  // Returns the size of the next record.
  [[ACQREL_INLINE]] Result<std::size_t> claim(std::size_t /*wanted*/) noexcept {
    if (auto any = this->bytes_.claim(1); !any) return any;
    if (!this->is_aligned()) [[unlikely]]
      return Status::damaged;
    RecordHeader header = read(this->skip_ = 0);
    if (header.type == RecordHeader::kPadding) [[unlikely]]
      header = read(this->skip_ = header.extent());
    extent_ = header.extent();
    const std::size_t total = this->skip_ + extent_;
    if (header.type != RecordHeader::kRecord ||
        this->bytes_.claimed(extent_, this->skip_).size() != extent_ ||
        this->bytes_.claim(total).value_or(0U) != total) [[unlikely]] {
      return Status::damaged;
    }
    this->bytes_.prefetch(extent_);
    return header.size;
  }

  const std::byte* payload() const noexcept {
    return header_at(this->skip_) + sizeof(RecordWord);
  }

  void release() noexcept { this->bytes_.advance(this->skip_ + extent_); }

 private:
  const std::byte* header_at(std::size_t offset) const noexcept {
    return this->bytes_.claimed(1, offset).data();
  }

  RecordHeader read(std::size_t offset) const noexcept {
    RecordWord word = 0;
    arch::internal::Machine<B>::will_read(header_at(offset), sizeof(word));
    std::memcpy(&word, header_at(offset), sizeof(word));
    return RecordHeader::from(word);
  }

  std::size_t extent_ =
      sizeof(RecordWord);  // Of the claimed record, or the last.
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SPSC_RECORD_RING_H_
