// Records whose every byte follows from a number.

#ifndef ACQREL_TESTS_SUPPORT_RECORDS_H_
#define ACQREL_TESTS_SUPPORT_RECORDS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/record_queue.h"

namespace acqrel::test {

using Bytes = std::vector<std::byte>;
using RecordQueues = testing::Types<SpscRecordQueue<>, MpscRecordQueue<>>;

// No byte is zero after the first eight, which are the number.
inline Bytes record_for(std::uint64_t number, std::size_t size) {
  Bytes record(size);
  for (std::size_t i = 0; i < size; ++i) {
    record[i] = static_cast<std::byte>(i < 8 ? number >> 8 * i
                                             : (number + i) % 255 + 1);
  }
  return record;
}

inline Bytes copy_of(std::span<const std::byte> bytes) {
  return {bytes.begin(), bytes.end()};
}

// The number of a record of at least eight bytes, which must be whole.
inline std::uint64_t number_in(std::span<const std::byte> record) {
  std::uint64_t number = 0;
  std::memcpy(&number, record.data(), sizeof(number));
  EXPECT_TRUE(std::ranges::equal(record, record_for(number, record.size())))
      << "record " << number << " is torn";
  return number;
}

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SUPPORT_RECORDS_H_
