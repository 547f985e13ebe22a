// Every structure that can be shared, behind one way of making and using it.

#ifndef ACQREL_TESTS_SHARED_STRUCTURES_H_
#define ACQREL_TESTS_SHARED_STRUCTURES_H_

#include <string>

#include <gtest/gtest.h>

#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared.h"
#include "tests/support/structures.h"

namespace acqrel::test {

using SharedQueues =
    testing::Types<SpscQueue<int>, MpscQueue<int>, SpmcQueue<int>,
                   MpmcQueue<int>, BroadcastQueue<int>,
                   LossyBroadcastQueue<int>, ByteStream<>, SpscRecordQueue<>,
                   MpscRecordQueue<>, MultiBroadcastQueue<int>,
                   LockFreeQueue<int>, LowLatencyQueue<int>, FanInQueue<int>>;

// Calls set_up(size...) with the size arguments that Q needs.
template <typename Q>
auto with_size(auto set_up) {
  if constexpr (requires { Shared<Q>::create("", 1, 1); }) {
    return set_up(std::size_t{64}, std::size_t{4});
  } else {
    return set_up(std::size_t{64});
  }
}

template <typename Q>
Shared<Q> create_shared(const std::string& name, SharedOptions options = {}) {
  return with_size<Q>([&](auto... size) {
    return Shared<Q>::create(name, size..., options).value();
  });
}

template <typename T, typename Code>
void expect_error(const Result<T, Error>& result, Code code,
                  const std::string& words) {
  ASSERT_FALSE(result);
  EXPECT_TRUE(result.error().code() == code) << result.error();
  EXPECT_NE(result.error().message().find(words), std::string::npos)
      << result.error();
}

// What a consumer that waits for no time is told.
Status told(auto& in) {
  constexpr std::chrono::seconds kNoTime(0);
  std::array<std::byte, 1> bytes{};
  if constexpr (requires { in.read(bytes); }) {
    return in.try_read_for(bytes, kNoTime).error();
  } else if constexpr (requires { in.release(); }) {
    return in.try_peek_for(kNoTime).error();
  } else {
    return in.try_pop_for(kNoTime).error();
  }
}

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SHARED_STRUCTURES_H_
