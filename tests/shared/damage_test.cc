// One bit of one word of a structure is flipped. No call may then wait for
// what will never come, and a sound segment is never called damaged.

#include <fcntl.h>
#include <unistd.h>

#include <chrono>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <functional>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/wait_set.h"
#include "tests/shared/structures.h"
#include "tests/support/hooks.h"
#include "tests/support/processes.h"

namespace acqrel::test {
namespace {

// A wait of no time looks for deaths and damage once, as a long one does in
// every 50 ms.
Status receive_after_a_watch(auto& in) {
  const Status status = told(in);
  if constexpr (requires { in.release(); }) {
    if (status == Status{}) in.release();
  }
  return status;
}

Status send_after_a_watch(auto& out) {
  constexpr std::chrono::seconds kNoTime(0);
  if constexpr (requires { out.write("x"); }) {
    return out.try_write_for("x", kNoTime).error();
  } else if constexpr (requires { out.abandon(); }) {
    return out.try_push_for("x", kNoTime).error();
  } else {
    return out.try_push_for(1, kNoTime).error();
  }
}

template <typename Q>
class Damage : public testing::Test {
 protected:
  // Enough for every slot to be used, and for a few repairs.
  static constexpr int kRounds = 200;

  Damage() {
    auto in = reader_of(queue_).value();
    auto out = queue_.producer().value();
    for (int item = 0; item < 77; ++item) {
      try_send(out);
      try_receive(in);
    }
  }
  ~Damage() override { close(file_); }

  // Calls check(out, in) with each of these bits flipped in turn, with handles
  // that were made before that and with handles that were made after.
  void with_each_flip(const std::vector<std::size_t>& offsets, auto check) {
    const std::string sound = name_.read();
    const std::size_t ring =
        internal::read_preamble(std::as_bytes(std::span(sound).first(64)),
                                sound.size())
            ->ring_offset();
    for (const std::size_t offset : offsets) {
      for (const int bit : {0, 1, 2, 3, 4, 6, 7, 8, 10, 40, 63}) {
        for (const bool are_new : {false, true}) {
          SCOPED_TRACE(testing::Message() << "offset " << offset << ", bit "
                                          << bit << ", new " << are_new);
          ASSERT_GT(pwrite(file_, sound.data(), sound.size(), 0), 0);
          std::optional in = reader_of(queue_).value();
          std::optional out = queue_.producer().value();
          for (int item = 0; item < 3; ++item) try_send(*out);
          if (are_new) {
            in.reset();
            out.reset();
          }
          flip(ring + offset, bit);
          if (are_new) {
            in = reader_of(queue_).value();
            out = queue_.producer().value();
          }
          check(*out, *in);
        }
      }
    }
  }

  // The tails and the heads. See docs/segment-format.md.
  static std::vector<std::size_t> indices() {
    if (Q::InternalTraits::kKind == internal::Kind::fan_in) return {640, 768};
    if (Q::InternalTraits::kKind == internal::Kind::lock_free_queue)
      return {128, 256, 384, 512, 640, 768};
    return {128, 256, 264, 384};
  }

  // Those, and the stamps or headers of the items that are queued.
  static std::vector<std::size_t> indices_and_stamps() {
    std::vector<std::size_t> offsets = indices();
    switch (Q::InternalTraits::kKind) {
      case internal::Kind::mpsc:
      case internal::Kind::spmc:
      case internal::Kind::mpmc:
        offsets.push_back(512 + 77 % 64 * 16);
        break;
      case internal::Kind::mpsc_records:
        offsets.push_back(384 + 77 * 16 % 64);
        break;
      case internal::Kind::low_latency:
        offsets.push_back(256 + 77 / 14 * 64);
        break;
      case internal::Kind::fan_in:  // The consumer's list.
        offsets.push_back(384);
        break;
      default:
        break;
    }
    return offsets;
  }

  const Name name_;
  const Shared<Q> queue_ = create_shared<Q>(name_);

 private:
  void flip(std::size_t offset, int bit) const {
    std::uint64_t word = 0;
    ASSERT_EQ(pread(file_, &word, 8, static_cast<off_t>(offset)), 8);
    word ^= std::uint64_t{1} << bit;
    ASSERT_EQ(pwrite(file_, &word, 8, static_cast<off_t>(offset)), 8);
  }

  const int file_ = open(name_.path().c_str(), O_RDWR);
};
TYPED_TEST_SUITE(Damage, SharedQueues);

TYPED_TEST(Damage, TheConsumerOfAClosedQueueComesToAnEnd) {
  this->with_each_flip(this->indices_and_stamps(), [&](auto& out, auto& in) {
    out.close();
    Status status{};
    for (int round = 0; round < this->kRounds; ++round) {
      status = receive_after_a_watch(in);
      if (status == Status::closed || status == Status::damaged) return;
    }
    ADD_FAILURE() << "it is still told " << status;
  });
}

// Either items flow again, or one of the two sides is told why they do not.
TYPED_TEST(Damage, AnOpenQueueWorksOrSaysSo) {
  this->with_each_flip(this->indices_and_stamps(), [&](auto& out, auto& in) {
    int last_delivery = 0;
    for (int round = 0; round < this->kRounds; ++round) {
      const Status sent = send_after_a_watch(out);
      const Status received = receive_after_a_watch(in);
      if (sent == Status::damaged || sent == Status::closed ||
          received == Status::damaged)
        return;
      if (received == Status{}) last_delivery = round;
    }
    EXPECT_GT(last_delivery, this->kRounds - 10);
  });
}

TEST(DamagedStamp, OfAMultiBroadcastQueueEndsTheWait) {
  for (const int bit : {40, 63}) {
    const Name name;
    const auto queue =
        Shared<MultiBroadcastQueue<int>>::create(name, 8, 2).value();
    auto in = queue.subscribe().value();
    queue.producer()->push(1);
    queue.close();
    std::string bytes = name.read();
    const std::uint64_t stamp = ~std::uint64_t{0} << bit;
    // The stamps come last.
    std::memcpy(&bytes.at(bytes.size() - 8 * sizeof(stamp)), &stamp,
                sizeof(stamp));
    std::fstream(name.path()) << bytes;
    Status status = Status::timeout;
    for (int round = 0; round < 3 && status == Status::timeout; ++round)
      status = receive_after_a_watch(in);
    EXPECT_TRUE(status == Status::damaged || status == Status::closed)
        << status;
  }
}

template <typename Q>
class Soundness : public testing::Test {};
using HookedRings = testing::Types<SpmcQueue<int, SleepWait, HookedBackend>,
                                   MpmcQueue<int, SleepWait, HookedBackend>,
                                   MpscQueue<int, SleepWait, HookedBackend>>;
TYPED_TEST_SUITE(Soundness, HookedRings);

TYPED_TEST(Soundness, ACallThatStandsStillAtAnyStepIsNoDamage) {
  for (const std::size_t capacity : {1U, 2U}) {
    const Name name;
    const auto queue = Shared<TypeParam>::create(name, capacity).value();
    auto out = queue.producer().value();
    auto in = queue.consumer().value();
    auto& handle = internal::HandleAccess::of(in);
    const auto& side =
        internal::HandleProbe<std::remove_reference_t<decltype(handle)>>(handle)
            .side();
    int looks = 0;
    const std::function<void()> look = [&] {
      const auto hook = std::exchange(before_atomic, nullptr);
      EXPECT_FALSE(internal::looks_damaged(side.ring(), side)) << looks;
      ++looks;
      before_atomic = hook;
    };
    before_atomic = std::cref(look);
    for (int round = 0; round < 8; ++round) {
      fill(out);
      if constexpr (requires { out.force_push(1); }) (void)out.force_push(1);
      while (in.try_pop()) {
      }
    }
    before_atomic = nullptr;
    EXPECT_GT(looks, 100);
  }
}

}  // namespace
}  // namespace acqrel::test
