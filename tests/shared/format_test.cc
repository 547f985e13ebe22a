// Pins the segment format. segments_v1.txt lists the words that are not zero in
// one segment of each kind. Users have such segments, so it must never change.

#include <array>
#include <cstring>
#include <fstream>
#include <sstream>

#include <gtest/gtest.h>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared.h"
#include "tests/support/processes.h"
#include "tests/support/queues.h"
#include "tests/support/records.h"

namespace acqrel::test {
namespace {

// A line is a title, the size, and then offset=word in hexadecimal.
std::string listing_of(const std::string& title, const std::string& bytes) {
  std::ostringstream line;
  line << title << std::hex << " " << bytes.size();
  for (std::size_t offset = 0; offset + 8 <= bytes.size(); offset += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, &bytes[offset], 8);
    if (word != 0) line << " " << offset << "=" << word;
  }
  return line.str();
}

std::string stored(const std::string& title) {
  std::ifstream file("tests/shared/segments_v1.txt");
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(title + " ")) return line;
  }
  return "";
}

std::string bytes_of(const std::string& listing) {
  std::istringstream line(listing);
  std::string title;
  std::size_t offset = 0;
  line >> title >> std::hex >> offset;
  std::string bytes(offset, '\0');
  std::uint64_t word = 0;
  for (char equals = 0; line >> offset >> equals >> word;)
    std::memcpy(&bytes.at(offset), &word, 8);
  return bytes;
}

// What this version writes is what is stored, and what is stored can be read.
template <typename Structure>
void pin(const std::string& title, auto write, auto read, auto... arguments) {
  const Name name;
  write(Shared<Structure>::create(name, arguments...).value());
  EXPECT_TRUE(listing_of(title, name.read()) == stored(title))
      << listing_of(title, name.read());
  name.write(bytes_of(stored(title)));
  const auto opened = Shared<Structure>::open(name);
  ASSERT_TRUE(opened) << opened.error();
  read(*opened);
}

template <typename Queue>
void pin_typed(const std::string& title,
               std::array<int, 2> left = {0x22, 0x33}) {
  const auto write = [](const auto& queue) {
    queue.producer()->push_many(std::array{0x11, 0x22, 0x33});
    queue.consumer()->pop();
    queue.close();
  };
  const auto read = [&](const auto& queue) {
    auto in = queue.consumer();
    for (const int item : left) EXPECT_EQ(in->pop().value(), item);
    EXPECT_EQ(in->pop(), Status::closed);
  };
  pin<Queue>(title, write, read, std::size_t{4});
}

template <typename Queue>
void pin_records(const std::string& title) {
  const auto write = [](const auto& queue) {
    auto in = queue.consumer();
    for (const std::uint64_t number : {1U, 2U, 3U}) {
      queue.producer()->push(record_for(number, 11));
      if (number == 1 && in->peek()) in->release();
    }
  };
  const auto read = [](const auto& queue) {
    auto in = queue.consumer();
    for (const std::uint64_t number : {2U, 3U}) {
      EXPECT_EQ(copy_of(in->peek().value()), record_for(number, 11));
      in->release();
    }
  };
  pin<Queue>(title, write, read, std::size_t{64});
}

TEST(Format, TypedQueues) {
  pin_typed<SpscQueue<int>>("spsc");
  pin_typed<MpscQueue<int>>("mpsc");
  pin_typed<SpmcQueue<int, SpinWait, arch::AsmBackend>>("spmc");
  pin_typed<MpmcQueue<int, YieldWait, arch::AtomicOpsBackend>>("mpmc");
  pin_typed<LowLatencyQueue<int>>("low_latency");
  pin_typed<LockFreeQueue<int>>("lock_free_queue");
  pin_typed<LockFreeStack<int>>("lock_free_stack", {0x22, 0x11});
}

TEST(Format, FanIn) {
  const auto write = [](const auto& queue) {
    auto first = queue.producer();
    first->push_many(std::array{0x11, 0x22});
    queue.consumer()->pop();
    queue.producer()->push(0x33);
    queue.close();
  };
  const auto read = [](const auto& queue) {
    auto in = queue.consumer();
    for (const int item : {0x33, 0x22}) EXPECT_EQ(in->pop().value(), item);
    EXPECT_EQ(in->pop(), Status::closed);
  };
  pin<FanInQueue<int>>("fan_in", write, read, std::size_t{4}, std::size_t{3});
}

TEST(Format, BytesAndRecords) {
  pin_records<SpscRecordQueue<>>("spsc_records");
  pin_records<MpscRecordQueue<>>("mpsc_records");
  pin<ByteStream<>>(
      "bytes",
      [](const auto& stream) { stream.producer()->write(record_for(9, 11)); },
      [](const auto& stream) {
        EXPECT_EQ(copy_of(stream.consumer()->peek().value()),
                  record_for(9, 11));
      },
      std::size_t{16});
}

TEST(Format, OneWriterAndManyReaders) {
  const auto write = [](const auto& queue) {
    auto in = queue.subscribe();
    queue.producer()->push_many(std::array{0x11, 0x22});
    in->pop();
  };
  const auto read = [](const auto& queue) {
    auto in = queue.subscribe();
    queue.producer()->push(0x33);
    EXPECT_EQ(in->pop().value(), 0x33);
  };
  pin<BroadcastQueue<int>>("broadcast", write, read, std::size_t{2},
                           std::size_t{2});
  pin<MultiBroadcastQueue<int>>("multi_broadcast", write, read, std::size_t{2},
                                std::size_t{2});
  pin<LossyBroadcastQueue<int>>("lossy", write, read, std::size_t{2});
  pin<Seqlock<int>>(
      "seqlock", [](const auto& lock) { lock.writer()->store(0x22); },
      [](const auto& lock) { EXPECT_EQ(lock.load().value(), 0x22); }, 0x11);
}

TEST(Format, AForcePushOnADamagedStampSaysSo) {
  for (const std::uint64_t stamp : {3U, 5U, 15U}) {
    const Name name;
    const auto queue = Shared<MpmcQueue<int>>::create(name, 4).value();
    queue.producer()->push_many(std::array{1, 2, 3, 4});
    std::string bytes = name.read();
    std::memcpy(&bytes.at(bytes.size() - 4 * 16), &stamp, sizeof(stamp));
    name.write(bytes);
    EXPECT_EQ(Shared<MpmcQueue<int>>::open(name)->producer()->force_push(5),
              Status::damaged);
  }
}

TEST(Format, ALockFreeQueueWithADamagedCursorSaysSo) {
  for (const bool head : {false, true}) {
    const Name name;
    const auto queue = Shared<LockFreeQueue<int>>::create(name, 4).value();
    std::string bytes = name.read();
    // The used ring's head runs far ahead, or its tail and threshold do.
    for (const std::size_t line :
         head ? std::vector<std::size_t>{2} : std::vector<std::size_t>{1, 3})
      bytes.at(0x5000 + 128 * line + 6) = 1;
    if (head) bytes.replace(0x5000 + 0x480, 64, 64, '\x70');
    name.write(bytes);
    EXPECT_EQ(head ? queue.producer()->try_push(1).error()
                   : queue.consumer()->try_pop().error(),
              Status::damaged);
  }
}

// A segment at rest has zeroes here, so the places are read under live handles.
TEST(Format, RolesAndClaims) {
  const Name name;
  const auto queue = Shared<MpscRecordQueue<>>::create(name, 64);
  Child consumer([&] {
    if (const auto in = queue->consumer()) die();
  });
  const pid_t dead = consumer.id();
  consumer.wait();
  auto out = queue->producer();
  ASSERT_TRUE(out->reserve(5));
  const std::string listing = listing_of("", name.read());
  std::ostringstream roles;
  roles << " 100=1 108=" << std::hex << getpid() << " 2108=" << dead << " 3";
  EXPECT_NE(listing.find(roles.str()), std::string::npos) << listing;
  EXPECT_TRUE(listing.ends_with(" 3180=17")) << listing;
}

TEST(Format, ADeathThatAReleaseHasNotedIsReported) {
  const Name name;
  const auto queue = Shared<SpscQueue<int>>::create(name, 1).value();
  std::string bytes = name.read();
  bytes.at(128) = bytes.at(132) = 1;
  name.write(bytes);
  {
    auto out = queue.producer().value();
    EXPECT_TRUE(out.push(1));
    EXPECT_EQ(out.push(2), Status::peer_died);
  }
  name.write(bytes);
  EXPECT_EQ(queue.consumer()->pop(), Status::peer_died);
}

}  // namespace
}  // namespace acqrel::test
