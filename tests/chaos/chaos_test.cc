// Every structure under every policy, with a seeded mix of all that can happen:
// single, bulk and timed calls, elements that throw, handles that come and go,
// preemption between atomic steps, and a close at a random moment.
// --test_env=CHAOS_SEEDS=N runs more seeds.

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <future>
#include <mutex>
#include <optional>
#include <random>
#include <span>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

#include "acqrel/queue/seqlock.h"
#include "tests/support/hooks.h"
#include "tests/support/structures.h"
#include "tests/support/threads.h"

namespace acqrel::test {

namespace {

using namespace std::chrono_literals;
using Number = std::uint32_t;  // 4 * a count + the producer.
using Numbers = std::vector<Number>;

thread_local std::minstd_rand dice;
bool one_in(unsigned chances) { return dice() % chances == 0; }

struct Unlucky {};

// Any copy of it may throw.
struct Risky {
  static inline std::atomic<int> alive = 0;

  // NOLINTNEXTLINE(google-explicit-constructor)
  Risky(Number value = 0) : number(value) { ++alive; }
  Risky(const Risky& other) : Risky(other.copied()) {}
  Risky& operator=(const Risky& other) {
    return number = other.copied(), *this;
  }
  ~Risky() { --alive; }
  explicit operator Number() const { return number; }

  Number copied() const { return one_in(16) ? throw Unlucky{} : number; }

  Number number;
};

// Sends some of `numbers`, and sets `sent` to how many.
template <typename Producer>
Status send(Producer& out, std::span<const Number> numbers, std::size_t& sent) {
  const auto call = dice() % 5;
  const auto one = [&](Result<void> result) {
    return sent = result ? 1 : 0, result.error();
  };
  if constexpr (requires { out.write({}); }) {
    std::array<std::byte, 4> bytes{};
    const auto some = std::span(bytes).first(numbers.size());
    std::ranges::transform(numbers, some.begin(), [](Number number) {
      return static_cast<std::byte>(number / 4);
    });
    const auto count = call < 2   ? out.write(some)
                       : call < 4 ? out.try_write(some)
                                  : out.try_write_for(some, 70us);
    return sent = count.value_or(0U), count.error();
  } else if constexpr (requires { out.abandon(); }) {
    const auto bytes = std::as_bytes(numbers.first(1));
    if (call < 3)
      return one(call == 0   ? out.push(bytes)
                 : call == 1 ? out.try_push(bytes)
                             : out.try_push_for(bytes, 70us));
    const auto room = out.reserve(out.max_record_size());
    if (!room || call == 3) return out.abandon(), room.error();
    std::ranges::copy(bytes, room->begin());
    return one(out.commit(bytes.size()));
  } else {
    std::array<typename Producer::value_type, 4> items{};
    const auto some = std::span(items).first(numbers.size());
    std::ranges::copy(numbers, some.begin());
    if (call < 3)
      return one(call == 0   ? out.push(some[0])
                 : call == 1 ? out.try_push(some[0])
                             : out.try_push_for(some[0], 70us));
    return (call == 3 ? out.push_many(some, sent)
                      : out.try_push_many(some, sent))
        .error();
  }
}

template <typename Consumer>
Status receive(Consumer& in, Numbers& got) {
  const auto call = dice() % 5;
  if constexpr (requires { in.try_read({}); }) {
    std::array<std::byte, 3> bytes{};
    const auto count = call < 2   ? in.read(bytes)
                       : call < 4 ? in.try_read(bytes)
                                  : in.try_read_for(bytes, 70us);
    for (const std::byte byte : std::span(bytes).first(count.value_or(0U)))
      got.push_back(4 * static_cast<Number>(byte));
    return count.error();
  } else if constexpr (requires { in.release(); }) {
    const auto record = call < 2   ? in.peek()
                        : call < 4 ? in.try_peek()
                                   : in.try_peek_for(70us);
    if (!record || one_in(8)) return record.error();
    std::memcpy(&got.emplace_back(), record->data(), sizeof(Number));
    return in.release().error();
  } else {
    std::array<typename Consumer::value_type, 3> items{};
    if (call < 2 && one_in(2)) {
      const auto popped =
          call == 0 ? in.pop_into(items[0]) : in.try_pop_into(items[0]);
      if (popped) got.push_back(static_cast<Number>(items[0]));
      return popped.error();
    }
    if (call < 3) {
      const auto item = call == 0   ? in.pop()
                        : call == 1 ? in.try_pop()
                                    : in.try_pop_for(70us);
      if (item) got.push_back(static_cast<Number>(*item));
      return item.error();
    }
    const auto count = call == 3 ? in.pop_many(items) : in.try_pop_many(items);
    for (const auto& item : std::span(items).first(count.value_or(0U)))
      got.push_back(static_cast<Number>(item));
    return count.error();
  }
}

// Runs threads that are preempted at random, and ends the program if they hang.
void under_a_watchdog(unsigned seed, std::size_t threads,
                      const std::function<void(std::size_t)>& body) {
  const auto finished = std::async(std::launch::async, [&] {
    in_parallel(threads, [&](std::size_t id) {
      dice.seed(16 * seed + static_cast<unsigned>(id) + 1);
      // A thread that spins would otherwise keep its CPU for a whole time
      // slice.
      before_atomic = [] {
        if (one_in(24))
          one_in(24) ? std::this_thread::sleep_for(60us)
                     : std::this_thread::yield();
      };
      body(id);
    });
  });
  if (finished.wait_for(120s) == std::future_status::ready) return;
  ADD_FAILURE() << "no progress with seed " << seed;
  std::abort();
}

unsigned seeds() {
  const char* const text = std::getenv("CHAOS_SEEDS");
  return text != nullptr ? static_cast<unsigned>(std::stoul(text)) : 20;
}

template <typename Queue>
class Chaos {
  static constexpr bool kSubscribes =
      requires(Queue queue) { queue.subscribe(); };
  static constexpr Number kItems = 120;  // Fits a ByteStream's byte.

 public:
  static void run(unsigned seed, std::size_t producers, std::size_t consumers) {
    const Chaos chaos(seed, producers, consumers);
  }

 private:
  Chaos(unsigned seed, std::size_t producers, std::size_t consumers)
      : queue_(std::size_t{1} << seed % 5),
        sent_(producers),
        got_(consumers),
        producing_(producers) {
    std::vector<decltype(reader_of(queue_))> readers;
    while (readers.size() < consumers) readers.push_back(reader_of(queue_));
    under_a_watchdog(seed, producers + consumers + 1, [&](std::size_t id) {
      if (id < producers) return produce(id);
      if (id < producers + consumers)
        return consume(std::move(readers[id - producers]),
                       got_[id - producers]);
      for (auto steps = dice() % 40; steps != 0 && producing_ != 0; --steps) {
        EXPECT_LE(queue_.size(), queue_.capacity());
        std::this_thread::sleep_for(100us);
      }
      queue_.close();
    });
    check();
  }

  void produce(std::size_t id) {
    std::optional<typename Queue::Producer> out;
    Status status{};
    while (status != Status::closed && sent_[id].size() < kItems) {
      if (!out || one_in(8)) out.reset(), out.emplace(queue_.producer());
      Numbers numbers(1 + dice() % 4);
      for (std::size_t i = 0; i < numbers.size(); ++i)
        numbers[i] = static_cast<Number>(4 * (sent_[id].size() + i) + id);
      std::size_t sent = 0;
      try {
        status = send(*out, numbers, sent);
      } catch (const Unlucky&) {
        status = {};
      }
      sent_[id].insert(sent_[id].end(), numbers.data(), numbers.data() + sent);
    }
    --producing_;
  }

  template <typename Reader>
  void consume(Reader first, Numbers& got) {
    std::optional<Reader> in(std::move(first));
    // A lone producer's push may land after `closed`. No other item may.
    for (bool is_final = false, closed = false; !(closed && is_final);) {
      is_final = sent_.size() > 1 || producing_ == 0;
      if (one_in(16)) {
        if (!kSubscribes) in.reset();
        Reader next = reader_of(queue_);  // A subscriber only joins and leaves.
        if (!kSubscribes) in.emplace(std::move(next));
      }
      try {
        closed = receive(*in, got) == Status::closed;
      } catch (const Unlucky&) {
        closed = false;
      }
    }
    if constexpr (requires { in->missed(); }) {
      EXPECT_EQ(got.size() + in->missed(), sent_[0].size());
      EXPECT_EQ(std::ranges::adjacent_find(got, std::greater_equal()),
                got.end());
      got = sent_[0];
    } else if (!kSubscribes) {
      EXPECT_EQ(queue_.size(), 0U) << "told `closed` too soon";
    }
  }

  void check() {
    Numbers all_sent;
    Numbers all_got;
    for (const Numbers& sent : sent_)
      all_sent.insert(all_sent.end(), sent.begin(), sent.end());
    for (const Numbers& got : got_) {
      if (kSubscribes) {
        EXPECT_EQ(got, all_sent);
      }
      all_got.insert(all_got.end(), got.begin(), got.end());
    }
    if (kSubscribes) return;
    // Among several consumers, an item that is put back can be overtaken.
    if (got_.size() == 1) {
      all_got.clear();
      for (std::size_t id = 0; id < 4; ++id)
        std::ranges::copy_if(got_[0], std::back_inserter(all_got),
                             [id](Number number) { return number % 4 == id; });
    } else {
      std::ranges::sort(all_got), std::ranges::sort(all_sent);
    }
    EXPECT_EQ(all_got, all_sent);
  }

  Queue queue_;
  std::vector<Numbers> sent_;
  std::vector<Numbers> got_;
  std::atomic<std::size_t> producing_;
};

template <typename Wait>
class ChaosTest : public testing::Test {};
using ChaosPolicies = testing::Types<SpinWait, YieldWait, SleepWait>;
TYPED_TEST_SUITE(ChaosTest, ChaosPolicies);

TYPED_TEST(ChaosTest, EveryQueueAccountsForEveryItem) {
  using B = HookedBackend;
  for (unsigned seed = 0; seed < seeds() && !this->HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Chaos<SpscQueue<Risky, TypeParam, B>>::run(seed, 1, 1);
    Chaos<LowLatencyQueue<Risky, TypeParam, B>>::run(seed, 1, 1);
    Chaos<MpscQueue<Risky, TypeParam, B>>::run(seed, 3, 1);
    Chaos<SpmcQueue<Risky, TypeParam, B>>::run(seed, 1, 3);
    Chaos<MpmcQueue<Risky, TypeParam, B>>::run(seed, 3, 3);
    Chaos<UnboundedQueue<Risky, TypeParam, B>>::run(seed, 3, 1 + seed % 3);
    Chaos<Broadcast<Risky, TypeParam, B>>::run(seed, 1, 2);
    Chaos<LossyBroadcastQueue<Number, TypeParam, B>>::run(seed, 1, 2);
    Chaos<ByteStream<TypeParam, B>>::run(seed, 1, 1);
    Chaos<SpscRecordQueue<TypeParam, B>>::run(seed, 1, 1);
    Chaos<MpscRecordQueue<TypeParam, B>>::run(seed, 3, 1);
    EXPECT_EQ(Risky::alive, 0);
  }
}

TEST(SeqlockChaos, CountsEveryUpdateThatDidNotThrow) {
  for (unsigned seed = 0; seed < seeds(); ++seed) {
    Seqlock<std::array<Number, 3>, FenceReader, HookedBackend> lock;
    std::atomic<Number> updates = 0;
    under_a_watchdog(seed, 3, [&](std::size_t) {
      for (int i = 0; i < 50; ++i) {
        try {
          lock.update([](auto& words) {
            for (Number& word : words) word = Risky(word).copied() + 1;
          });
          ++updates;
        } catch (const Unlucky&) {
          const auto words = lock.try_load().value_or(lock.load());
          EXPECT_EQ(words[0], words[2]);
        }
      }
    });
    EXPECT_EQ(lock.load()[1], updates);
  }
}

}  // namespace

}  // namespace acqrel::test
