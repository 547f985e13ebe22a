// How records lie in a ring of 8-byte words.
//
// A record is a header word and then its bytes, rounded up to whole words. It
// never wraps: padding fills the end of the ring instead. No record is longer
// than half of the ring, so it fits into an empty one wherever that begins.

#ifndef ACQREL_QUEUE_INTERNAL_RECORDS_FORMAT_H_
#define ACQREL_QUEUE_INTERNAL_RECORDS_FORMAT_H_

#include <cstddef>
#include <cstdint>

#include "acqrel/queue/internal/storage/block.h"

namespace acqrel::internal {

using RecordWord = std::uint64_t;

inline constexpr std::size_t kMinRecordRing = 32;

constexpr std::size_t max_record_size_in(std::size_t capacity) {
  return capacity / 2 - sizeof(RecordWord);
}

// The bytes that a record of `size` takes up.
constexpr std::size_t extent_of(std::size_t size) {
  return sizeof(RecordWord) + round_up(size, sizeof(RecordWord));
}

struct RecordHeader {
  enum Type : RecordWord { kNone, kRecord, kPadding, kReserved };

  static constexpr RecordHeader padding(std::size_t extent) {
    return {kPadding, extent - sizeof(RecordWord)};
  }
  static constexpr RecordHeader from(RecordWord word) {
    return {static_cast<Type>(word % 4), to_size(word / 4)};
  }

  constexpr RecordWord word() const { return RecordWord{size} * 4 + type; }
  constexpr std::size_t extent() const { return extent_of(size); }

  Type type;
  std::size_t size;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_RECORDS_FORMAT_H_
