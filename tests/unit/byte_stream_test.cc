#include "acqrel/queue/byte_stream.h"

#include <unistd.h>

#include <array>
#include <chrono>
#include <deque>
#include <random>
#include <thread>

#include <gtest/gtest.h>

#include "tests/support/records.h"

namespace acqrel::test {
namespace {

TEST(ByteStream, RandomCallsMatchADequeAlsoWhereIndicesWrap) {
  std::mt19937 random(1);
  for (const std::size_t capacity : {1U, 16U, 64U}) {
    ByteStream<> stream(capacity, internal::StartAt{~std::uint64_t{100}});
    auto out = stream.producer();
    auto in = stream.consumer();
    std::deque<std::byte> model;
    for (std::uint64_t step = 0; step < 5000; ++step) {
      Bytes bytes = record_for(random(), 1 + random() % 40);
      if (random() % 2 == 0) {
        const auto written = out.try_write(bytes);
        ASSERT_EQ(written == Status::full, model.size() == capacity);
        ASSERT_EQ(written.value_or(0U),
                  std::min(bytes.size(), capacity - model.size()));
        model.insert(model.end(), bytes.data(),
                     bytes.data() + written.value_or(0U));
      } else {
        const auto read = in.try_read(bytes);
        ASSERT_EQ(read.value_or(0U), std::min(bytes.size(), model.size()));
        for (std::size_t i = 0; i < read.value_or(0U); ++i, model.pop_front())
          ASSERT_EQ(bytes[i], model.front());
      }
      ASSERT_EQ(stream.size(), model.size());
    }
  }
}

TEST(ByteStream, SystemCallsWorkStraightOnTheRing) {
  ByteStream<> stream(8);
  auto out = stream.producer();
  auto in = stream.consumer();
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(write(ends[1], "hello", 5), 5);
  for (int trip = 0; trip < 6; ++trip) {
    const auto room = out.try_reserve(8).value();
    out.commit(
        static_cast<std::size_t>(read(ends[0], room.data(), room.size())));
    const auto bytes = in.try_peek().value();
    in.release(
        static_cast<std::size_t>(write(ends[1], bytes.data(), bytes.size())));
  }
  std::string text(8, ' ');
  text.resize(
      static_cast<std::size_t>(read(ends[0], text.data(), text.size())));
  EXPECT_NE(std::string("hellohello").find(text), std::string::npos) << text;
  EXPECT_EQ(text.size(), 5U);
  for (const int end : ends) close(end);
}

TEST(ByteStream, TimedCallsMoveWhatTheyCan) {
  using namespace std::chrono_literals;
  ByteStream<> stream(4);
  Bytes bytes(6);
  EXPECT_EQ(stream.consumer().try_read_for(bytes, 1ms), Status::timeout);
  EXPECT_EQ(stream.producer().try_write_for(bytes, 1h).value(), 4U);
  EXPECT_EQ(stream.producer().try_write_until(bytes,
                                              std::chrono::steady_clock::now()),
            Status::timeout);
  EXPECT_EQ(stream.consumer()
                .try_read_until(bytes, std::chrono::steady_clock::now())
                .value(),
            4U);
}

TEST(ByteStream, OneWriteMayBeLongerThanTheRing) {
  const Bytes sent = record_for(1, 300'000);
  ByteStream<> stream(256);
  const std::jthread writer([&] {
    EXPECT_EQ(stream.producer().write(sent).value(), sent.size());
    stream.close();
  });
  Bytes received;
  Bytes room(77);
  for (auto in = stream.consumer(); const auto count = in.read(room);) {
    received.insert(received.end(), room.data(), room.data() + *count);
  }
  EXPECT_EQ(received, sent);
}

}  // namespace
}  // namespace acqrel::test
