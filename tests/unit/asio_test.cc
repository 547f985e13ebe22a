#include "acqrel/queue/asio.h"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <deque>
#include <filesystem>
#include <functional>
#include <future>
#include <memory>
#include <numeric>
#include <optional>
#include <random>
#include <stdexcept>
#include <string>
#include <thread>
#include <tuple>
#include <vector>

#include <malloc.h>

// tools/run-asio also builds this with Boost and with recent versions.
#if defined(ACQREL_BOOST_ASIO)
#include <boost/asio.hpp>
#define VERSION_OF_ASIO BOOST_ASIO_VERSION
#define HAS_DEFERRED (VERSION_OF_ASIO >= 102400)
#if VERSION_OF_ASIO >= 101900
#include <boost/asio/experimental/awaitable_operators.hpp>
#endif
namespace asio = boost::asio;
#else
#include <asio.hpp>
#include <asio/experimental/awaitable_operators.hpp>
#define VERSION_OF_ASIO ASIO_VERSION
#define HAS_DEFERRED 1
#if VERSION_OF_ASIO < 102400
#include <asio/experimental/deferred.hpp>
namespace asio {
using experimental::deferred;
}
#endif
#endif
#include <gtest/gtest.h>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/channel.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/record_queue.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spsc_queue.h"
#include "tests/support/items.h"
#include "tests/support/threads.h"

namespace acqrel::test::with_asio {
namespace {

using asio::awaitable;
using asio::use_awaitable;

using Executor = asio::any_io_executor;
using Queue = MpmcQueue<int>;
using In = Async<Queue::Consumer>;
using Out = Async<Queue::Producer>;
// Few types of handler keep this file quick to compile.
using Popped = std::function<void(Result<int>)>;
using Pushed = std::function<void(Result<void>)>;
using Task = std::function<void()>;
using Log = std::vector<int>;

constexpr int kCancelled = -1;
constexpr int kClosed = -2;

Popped log_to(Log& log) {
  return [&log](Result<int> item) {
    log.push_back(item.value_or(item == Status::closed ? kClosed : kCancelled));
  };
}

Log count_to(std::size_t end) {
  Log numbers(end);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

void settle(asio::io_context& loop) {
  loop.restart();
  loop.poll();
}

void spawn(const Executor& executor, awaitable<void> task) {
  asio::co_spawn(executor, std::move(task),
                 [](const std::exception_ptr& error) { EXPECT_FALSE(error); });
}

template <typename Handle>
awaitable<void> count_out(Handle handle, int items) {
  Async out(co_await asio::this_coro::executor, std::move(handle));
  for (int number = 1; number <= items; ++number) {
    const auto pushed = co_await out.async_push(
        typename Handle::value_type(number), use_awaitable);
    EXPECT_TRUE(pushed);
  }
  out->close();
}

template <typename Handle>
awaitable<void> count_in(Handle handle, int& last) {
  Async in(co_await asio::this_coro::executor, std::move(handle));
  while (const auto item = co_await in.async_pop(use_awaitable))
    EXPECT_EQ(*item, ++last);
}

TEST(Asio, CoroutinesWaitForEachOtherOnOneThreadOrOnStrands) {
  for (const std::size_t threads : {1U, 3U}) {
    int last = 0;
    asio::thread_pool pool(threads);
    auto [out, in] = make_channel<SpscQueue<int>>(2);
    spawn(asio::make_strand(pool), count_out(std::move(out), 2000));
    spawn(asio::make_strand(pool), count_in(std::move(in), last));
    pool.join();
    EXPECT_EQ(last, 2000);
  }
}

TEST(Asio, CoroutinesWaitForEachOtherOnAPool) {
  int last = 0;
  asio::thread_pool pool(3);
  auto [out, in] = make_channel<SpscQueue<int>>(2);
  spawn(pool.get_executor(), count_out(std::move(out), 2000));
  spawn(pool.get_executor(), count_in(std::move(in), last));
  pool.join();
  EXPECT_EQ(last, 2000);
}

TEST(Asio, TakesSharedHandles) {
  using Numbers = Shared<SpscQueue<int>>;
  const std::string name =
      "/acqrel-test-" + std::to_string(std::random_device()());
  const auto shared = Numbers::create(name, 2).value();
  Numbers::remove(name);
  int last = 0;
  asio::io_context loop;
  spawn(loop.get_executor(), count_out(shared.producer().value(), 100));
  spawn(loop.get_executor(), count_in(shared.consumer().value(), last));
  loop.run();
  EXPECT_EQ(last, 100);
}

#if VERSION_OF_ASIO >= 101900
awaitable<void> race_a_timer(SpscQueue<int>& queue) {
  using namespace asio::experimental::awaitable_operators;
  Async in(co_await asio::this_coro::executor, queue.consumer());
  asio::steady_timer timer(in.get_executor(), std::chrono::milliseconds(1));
  auto first =
      co_await (in.async_pop(use_awaitable) || timer.async_wait(use_awaitable));
  EXPECT_EQ(first.index(), 1U);
  timer.expires_after(std::chrono::hours(1));
  queue.producer().push(7);
  first =
      co_await (in.async_pop(use_awaitable) || timer.async_wait(use_awaitable));
  EXPECT_EQ(std::get<0>(first).value(), 7);
}

TEST(Asio, APopCanRaceATimer) {
  SpscQueue<int> queue(1);
  asio::io_context loop;
  spawn(loop.get_executor(), race_a_timer(queue));
  loop.run();
}

// By a signal, by cancel() and by destruction; before and after it has begun to
// wait.
TEST(Asio, ACancelledPopTakesNothing) {
  for (int way = 0; way < 6; ++way) {
    SpscQueue<std::unique_ptr<int>> queue(1);
    asio::io_context loop;
    std::optional in = Async(loop.get_executor(), queue.consumer());
    asio::cancellation_signal signal;
    std::optional<Status> status;
    in->async_pop(asio::bind_cancellation_slot(
        signal.slot(), [&](auto item) { status = item.error(); }));
    if (way >= 3) loop.poll();
    queue.producer().push(std::make_unique<int>());
    if (way % 3 == 0) signal.emit(asio::cancellation_type::total);
    if (way % 3 == 1) in->cancel();
    if (way % 3 == 2) in.reset();
    EXPECT_FALSE(status);
    loop.run();
    EXPECT_EQ(status, Status::cancelled) << way;
    EXPECT_EQ(queue.size(), 1U);
  }
}

awaitable<void> race_two_pops(In left, In right, Log& log) {
  using namespace asio::experimental::awaitable_operators;
  for (int round = 0; round < 4; ++round) {
    const auto first = co_await (left.async_pop(use_awaitable) ||
                                 right.async_pop(use_awaitable));
    log.push_back(std::visit([](auto item) { return item.value(); }, first));
  }
}

TEST(Asio, TheLoserOfARaceTakesNothing) {
  Queue queue(8);
  for (const int item : count_to(8)) queue.producer().push(item);
  asio::io_context loop;
  const Executor strand = asio::make_strand(loop);
  Log log;
  spawn(strand, race_two_pops({strand, queue.consumer()},
                              {strand, queue.consumer()}, log));
  loop.run();
  EXPECT_EQ(log, count_to(4));
  EXPECT_EQ(queue.size(), 4U);
}

// Several objects on one queue, against a list of operations for each.
TEST(Asio, AgreesWithAModel) {
  constexpr std::size_t kObjects = 3;
  constexpr std::size_t kSteps = 2000;
  std::mt19937 random(1);
  Queue queue(kSteps);
  asio::io_context loop;
  std::vector<asio::cancellation_signal> signals(kSteps);
  std::vector<In> objects;
  while (objects.size() < kObjects)
    objects.emplace_back(loop.get_executor(), queue.consumer());
  std::array<std::deque<std::size_t>, kObjects> pending;
  std::deque<std::size_t> line;
  std::vector<Log> got(kSteps), expected(kSteps);
  int pushed = 0, popped = 0;
  for (std::size_t step = 0; step < kSteps; ++step) {
    const std::size_t who = random() % kObjects;
    const auto action = random() % 16;
    if (action < 7) {
      objects[who].async_pop(asio::bind_cancellation_slot(signals[step].slot(),
                                                          log_to(got[step])));
      if (pending[who].empty()) line.push_back(who);
      pending[who].push_back(step);
    } else if (action < 11) {
      queue.producer().push(pushed++);
    } else if (action < 15) {
      // It may have completed, or never have started.
      const std::size_t which =
          step - random() % std::min<std::size_t>(step + 1, 8);
      signals[which].emit(asio::cancellation_type::terminal);
      for (auto& list : pending) {
        if (std::erase(list, which) != 0) expected[which] = {kCancelled};
      }
    } else {
      if (random() % 2 == 0) {
        objects[who].cancel();
      } else {
        objects[who] = In(loop.get_executor(), queue.consumer());
      }
      for (const std::size_t which : std::exchange(pending[who], {}))
        expected[which] = {kCancelled};
    }
    std::erase_if(line, [&](std::size_t id) { return pending[id].empty(); });
    for (; popped < pushed && !line.empty(); line.pop_front()) {
      auto& list = pending[line.front()];
      expected[list.front()] = {popped++};
      list.pop_front();
      if (!list.empty()) line.push_back(line.front());
    }
    settle(loop);
    ASSERT_EQ(got, expected) << "step " << step;
    ASSERT_EQ(loop.stopped(), line.empty()) << "step " << step;
  }
}
#else
TEST(Asio, CancellationSlots) { GTEST_SKIP() << "they need Boost 1.77"; }
#endif

TEST(Asio, AHandlerRunsOnItsOwnExecutor) {
  SpscRecordQueue<> queue(64);
  asio::io_context loop;
  const auto strand = asio::make_strand(loop);
  Async in(loop.get_executor(), queue.consumer());
  std::string text;
  in.async_wait(asio::bind_executor(strand, [&](Result<void> ready) {
    EXPECT_TRUE(ready && strand.running_in_this_thread());
    text = as_text(in->try_peek().value());
  }));
  loop.poll();
  const std::jthread sender([&] { queue.producer().push("text"); });
  loop.run();
  EXPECT_EQ(text, "text");
}

enum class Token { callback, future, coroutine, deferred, any_handler };
enum class Threads { one, strand, pool };

template <typename Start, typename Done>
awaitable<void> await(Start start, Done done) {
  done(co_await start(use_awaitable));
}

class AsioTokens : public testing::TestWithParam<std::tuple<Token, Threads>> {
 protected:
  void SetUp() override {
    if (token == Token::deferred && !HAS_DEFERRED)
      GTEST_SKIP() << "deferred needs Boost 1.80";
    if (token == Token::any_handler && VERSION_OF_ASIO < 102700)
      GTEST_SKIP() << "any_completion_handler needs Asio 1.27";
    if (threads == Threads::strand) executor = asio::make_strand(pool);
  }

  // Calls `start` with this test's token. The operation has started on return.
  template <typename Outcome, typename Start>
  std::future<Outcome> launch(Start start) {
    const auto promise = std::make_shared<std::promise<Outcome>>();
    std::future<Outcome> future = promise->get_future();
    const std::function<void(Outcome)> done = [promise](Outcome outcome) {
      promise->set_value(outcome);
    };
    if (token == Token::future) return start(asio::use_future);
    if (token == Token::callback) start(done);
    if (token == Token::coroutine) {
      spawn(coroutines.get_executor(), await(start, done));
      settle(coroutines);
    }
#if HAS_DEFERRED
    if (token == Token::deferred) start(asio::deferred)(done);
#endif
#if VERSION_OF_ASIO >= 102700
    if (token == Token::any_handler)
      start(asio::any_completion_handler<void(Outcome)>(done));
#endif
    return future;
  }

  std::future<Result<int>> pop(In& in) {
    return launch<Result<int>>([&in]<typename T>(T&& its_token) {
      return in.async_pop(std::forward<T>(its_token));
    });
  }
  std::future<Result<void>> push(Out& out, int item) {
    return launch<Result<void>>([&out, item]<typename T>(T&& its_token) {
      return out.async_push(item, std::forward<T>(its_token));
    });
  }

  // Returns once every operation has completed.
  void finish() {
    coroutines.restart();
    coroutines.run();
    pool.join();
  }

  const Token token = std::get<0>(GetParam());
  const Threads threads = std::get<1>(GetParam());
  Queue queue{2};
  asio::io_context coroutines;
  asio::thread_pool pool{threads == Threads::one ? 1U : 3U};
  Executor executor = pool.get_executor();
};

TEST_P(AsioTokens, OperationsKeepTheirOrder) {
  In in(executor, queue.consumer());
  Out out(executor, queue.producer());
  std::vector<std::future<Result<int>>> pops;
  std::vector<std::future<Result<void>>> pushes;
  for (const int item : count_to(100)) pushes.push_back(push(out, item));
  while (pops.size() < 200) pops.push_back(pop(in));
  for (const int item : count_to(100)) pushes.push_back(push(out, 100 + item));
  finish();
  Log log;
  for (auto& popped : pops) log_to(log)(popped.get());
  EXPECT_EQ(log, count_to(200));
  for (auto& pushed : pushes) EXPECT_TRUE(pushed.get());
}

TEST_P(AsioTokens, CancellationsThatRaceWithItemsLoseNone) {
  std::mt19937 random(1);
  std::vector<std::future<Result<int>>> pops;
  std::size_t pushed = 0;
  for (int round = 0; round < 100; ++round) {
    In in(executor, queue.consumer());
    pops.push_back(pop(in));
    random_delay(random);
    if (queue.producer().try_push(static_cast<int>(pushed))) ++pushed;
    random_delay(random);
    if (round % 2 == 0) in.cancel();
  }
  finish();
  Log log;
  for (auto& popped : pops) log_to(log)(popped.get());
  std::erase(log, kCancelled);
  while (const auto item = queue.consumer().try_pop()) log.push_back(*item);
  EXPECT_EQ(log, count_to(pushed));
}

std::string name_of(const testing::TestParamInfo<AsioTokens::ParamType>& info) {
  const std::array<std::string, 5> tokens{"Callback", "Future", "Coroutine",
                                          "Deferred", "AnyHandler"};
  const std::array<std::string, 3> threads{"OneThread", "AStrand", "APool"};
  return tokens.at(static_cast<std::size_t>(std::get<0>(info.param))) + "On" +
         threads.at(static_cast<std::size_t>(std::get<1>(info.param)));
}

INSTANTIATE_TEST_SUITE_P(
    Each, AsioTokens,
    testing::Combine(
        testing::Values(Token::callback, Token::future, Token::coroutine,
                        Token::deferred, Token::any_handler),
        testing::Values(Threads::one, Threads::strand, Threads::pool)),
    name_of);

class AsioLoop : public testing::Test {
 protected:
  Queue queue{2};
  Queue::Producer out = queue.producer();
  Log log;
  asio::io_context loop;
  const Executor executor = loop.get_executor();
  In in{executor, queue.consumer()};
};

TEST_F(AsioLoop, OnlyTheObjectsExecutorUsesTheHandle) {
  out.push(1);
  asio::io_context handlers;
  in.async_pop(asio::bind_executor(handlers, log_to(log)));
  settle(handlers);
  EXPECT_FALSE(handlers.stopped());  // The operation is work for both.
  EXPECT_EQ(queue.size(), 1U);
  loop.run();
  EXPECT_EQ(queue.size(), 0U);
  EXPECT_EQ(log, Log{});
  handlers.run();
  EXPECT_EQ(log, Log{1});
}

TEST_F(AsioLoop, NoHandlerRunsWithinTheCallThatCausesIt) {
  out.push(1);
  asio::post(executor, Task([&] {
               in.async_pop(log_to(log));
               in.cancel();
               in.async_pop(log_to(log));
               log.push_back(0);
             }));
  loop.run();
  EXPECT_EQ(log, (Log{0, kCancelled, 1}));
}

TEST(Asio, HandlersKeepTheirOrderOnAPool) {
  Queue queue(2);
  asio::thread_pool pool(3);
  In in(pool.get_executor(), queue.consumer());
  Log log;
  for (const int item : count_to(500)) {
    in.async_pop(log_to(log));
    queue.producer().push(item);
  }
  pool.join();
  EXPECT_EQ(log, count_to(500));
}

TEST_F(AsioLoop, AHandlerMayWaitForAnOperationThatItStarts) {
  out.push(1);
  out.push(2);
  in.async_pop(Popped([&](Result<int> item) {
    in.async_pop(log_to(log));
    loop.poll();
    log_to(log)(item);
  }));
  loop.run();
  EXPECT_EQ(log, (Log{2, 1}));
}

TEST_F(AsioLoop, ADeferredOperationStartsWhenItIsCalled) {
#if HAS_DEFERRED
  out.push(1);
  out.push(2);
  auto first = in.async_pop(asio::deferred);
  auto second = in.async_pop(asio::deferred);
  in.cancel();
  loop.run();
  std::optional moved(std::move(in));
  std::move(first)(log_to(log));
  settle(loop);
  moved.reset();
  std::move(second)(log_to(log));
  settle(loop);
  EXPECT_EQ(log, (Log{1, kCancelled}));
#else
  GTEST_SKIP() << "deferred needs Boost 1.80";
#endif
}

#if VERSION_OF_ASIO >= 103100
awaitable<void> time_out_then_pop(In& in, Queue::Producer& out, Log& log) {
  log_to(log)(
      co_await in.async_pop(asio::cancel_after(std::chrono::milliseconds(1))));
  out.push(1);
  log_to(log)(co_await in.async_pop());
}
#endif

TEST_F(AsioLoop, TakesPartialAndDefaultTokens) {
#if VERSION_OF_ASIO >= 103100
  spawn(executor, time_out_then_pop(in, out, log));
  loop.run();
  EXPECT_EQ(log, (Log{kCancelled, 1}));
#else
  GTEST_SKIP() << "cancel_after and default tokens need Asio 1.31";
#endif
}

TEST_F(AsioLoop, OperationsMoveWithTheirObject) {
  in.async_pop(log_to(log));
  settle(loop);
  In moved = std::move(in);
  // NOLINTNEXTLINE(bugprone-use-after-move)
  EXPECT_THROW(in.async_pop(log_to(log)), UsageError);
  out.push(1);
  loop.run();
  EXPECT_EQ(log, Log{1});
  EXPECT_THROW(In(Executor(), queue.consumer()), UsageError);
}

TEST_F(AsioLoop, ACompletionMayDestroyTheObjectAndItsQueue) {
  for (const bool cancels : {false, true}) {
    auto own_queue = std::make_unique<Queue>(2);
    std::optional<In> own(std::in_place, executor, own_queue->consumer());
    own->async_pop(Popped([&](Result<int> item) {
      own.reset();
      own_queue.reset();
      log_to(log)(item);
    }));
    own->async_pop(log_to(log));
    settle(loop);
    own_queue->producer().push(1);
    own_queue->producer().push(2);
    if (cancels) own->cancel();
    loop.run();
  }
  EXPECT_EQ(log, (Log{1, kCancelled, kCancelled, kCancelled}));
}

// Before the operation's first attempt, while it waits, and once cancelled.
TEST(Asio, AContextThatEndsDestroysHandlersAndWhatTheyOwn) {
  for (int stage = 0; stage < 3; ++stage) {
    Queue queue(2);
    std::vector<std::weak_ptr<In>> objects;
    std::optional<In> survivor;
    {
      asio::io_context loop;
      survivor.emplace(loop.get_executor(), queue.consumer());
      survivor->async_pop(Popped([](Result<int>) { ADD_FAILURE(); }));
      for (int count = 0; count < 3; ++count) {
        const auto in =
            std::make_shared<In>(asio::make_strand(loop), queue.consumer());
        in->async_pop(Popped([in](Result<int>) { ADD_FAILURE(); }));
        objects.push_back(in);
      }
      if (stage >= 1) settle(loop);
      if (stage == 2) objects.front().lock()->cancel();
    }
    for (const auto& object : objects) EXPECT_TRUE(object.expired());
    queue.producer().push(1);
    survivor.reset();
    EXPECT_EQ(queue.size(), 1U);
  }
}

TEST_F(AsioLoop, AnExceptionEndsOnlyItsOwnOperation) {
  In other(executor, queue.consumer());
  in.async_pop(Popped([](Result<int>) { throw std::runtime_error("test"); }));
  in.async_pop(log_to(log));
  other.async_pop(log_to(log));
  settle(loop);
  const Queue::Consumer taken = std::move(*other);
  out.push(1);
  out.push(2);
  EXPECT_THROW(loop.run(), std::runtime_error);
  EXPECT_THROW(loop.run(), UsageError);
  loop.run();
  EXPECT_EQ(log, Log{2});
}

TEST(Asio, APopLosesNoItemWhicheverMoveThrows) {
  for (int move = 1; move <= 20; ++move) {
    MpmcQueue<Throwing> queue(2);
    asio::io_context loop, handlers_loop;
    Async in(loop.get_executor(), queue.consumer());
    queue.producer().emplace(7);
    std::size_t delivered = 0;
    in.async_pop(
        asio::bind_executor(handlers_loop, [&](Result<Throwing>&& item) {
          EXPECT_EQ(item.value().value(), 7);
          ++delivered;
        }));
    Throwing::throw_in = move;
    try {
      loop.poll();
      handlers_loop.poll();
    } catch (const std::runtime_error&) {
      EXPECT_EQ(delivered, 0U);
    }
    Throwing::throw_in = 0;
    EXPECT_EQ(delivered + queue.size(), 1U) << "move " << move;
  }
  EXPECT_TRUE(Throwing::alive.empty());
}

template <typename T>
struct CountingAllocator {
  using value_type = T;

  explicit CountingAllocator(int* count) : blocks(count) {}
  template <typename U>
  CountingAllocator(const CountingAllocator<U>& other)  // NOLINT
      : blocks(other.blocks) {}

  T* allocate(std::size_t count) {
    ++*blocks;
    return std::allocator<T>().allocate(count);
  }
  void deallocate(T* block, std::size_t count) {
    --*blocks;
    std::allocator<T>().deallocate(block, count);
  }
  bool operator==(const CountingAllocator&) const = default;

  int* blocks;
};

// It can only be moved.
struct HandlerWithAllocator {
  using allocator_type = CountingAllocator<void>;

  allocator_type get_allocator() const { return allocator_type(blocks); }
  void operator()(Result<int> item) const { (*done)(item); }

  int* blocks;
  std::unique_ptr<Popped> done;
};

TEST_F(AsioLoop, UsesTheHandlersAllocatorAndFreesBeforeTheCall) {
  int blocks = 0;
  in.async_pop(HandlerWithAllocator{
      &blocks,
      std::make_unique<Popped>([&](Result<int>) { log.push_back(blocks); })});
  settle(loop);
  EXPECT_EQ(blocks, 1);
  out.push(1);
  loop.run();
  EXPECT_EQ(log, Log{0});
}

struct CopyOnly {
  explicit CopyOnly(std::shared_ptr<int> its_value)
      : value(std::move(its_value)) {}
  CopyOnly(const CopyOnly&) = default;
  CopyOnly(CopyOnly&&) = delete;

  std::shared_ptr<int> value;
};

template <typename T>
void expect_pushes_to_own(const std::function<T(std::shared_ptr<int>)>& make) {
  SpscQueue<T> queue(1);
  asio::io_context loop;
  Async out(loop.get_executor(), queue.producer());
  const auto value = std::make_shared<int>();
  std::vector<Status> outcomes;
  const Pushed done = [&](Result<void> pushed) {
    outcomes.push_back(pushed.error());
    EXPECT_EQ(value.use_count(), 2);  // With the one in the queue.
  };
  for (int round = 0; round < 3; ++round) {
    out.async_push(make(value), done);
    settle(loop);
    if (round == 1) out.cancel();
    if (round == 2) queue.close();
    settle(loop);
  }
  EXPECT_EQ(outcomes,
            (std::vector{Status{}, Status::cancelled, Status::closed}));
}

TEST(Asio, APushThatFailsDestroysItsItemBeforeItsHandlerRuns) {
  expect_pushes_to_own<CopyOnly>(
      [](std::shared_ptr<int> value) { return CopyOnly(std::move(value)); });
  expect_pushes_to_own<std::unique_ptr<CopyOnly>>(
      [](std::shared_ptr<int> value) {
        return std::make_unique<CopyOnly>(std::move(value));
      });
}

TEST_F(AsioLoop, ABusyObjectDoesNotStarveAWaitingOne) {
  In busy(executor, queue.consumer());
  Log busy_log;
  Popped again = [&](Result<int> item) {
    log_to(busy_log)(item);
    if (!item || *item == 9) return;
    busy.async_pop(again);
    out.push(*item + 1);
  };
  busy.async_pop(again);
  in.async_pop(log_to(log));
  settle(loop);
  out.push(0);
  settle(loop);
  EXPECT_EQ(busy_log, Log{0});
  EXPECT_EQ(log, Log{1});
}

TEST(Asio, ABlockedStrandDoesNotHoldUpTheObjectsBehindIt) {
  Queue queue(2);
  asio::io_context loop;
  In first(asio::make_strand(loop), queue.consumer());
  In second(loop.get_executor(), queue.consumer());
  auto firsts = first.async_pop(asio::use_future);
  settle(loop);
  auto seconds = second.async_pop(asio::use_future);
  settle(loop);
  asio::post(first.get_executor(), Task([&] {
               queue.producer().push(1);
               EXPECT_EQ(seconds.get().value(), 1);
               queue.producer().push(2);
             }));
  const std::jthread other([&] { loop.run(); });
  loop.run();
  EXPECT_EQ(firsts.get().value(), 2);
}

TEST_F(AsioLoop, SubscribersDoNotWaitForEachOther) {
  BroadcastQueue<int> news(2, 2);
  auto publisher = news.producer();
  Async ahead(executor, news.subscribe());
  Async behind(executor, news.subscribe());
  publisher.push(1);
  ahead.async_pop(log_to(log));
  ahead.async_pop(log_to(log));
  settle(loop);
  behind.async_pop(log_to(log));
  settle(loop);
  EXPECT_EQ(log, (Log{1, 1}));
}

std::ptrdiff_t open_descriptors() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/fd"),
                       {});
}

TEST_F(AsioLoop, ThousandsOfObjectsShareADescriptorAndAnItemWakesOne) {
  constexpr std::size_t kObjects = 3000;
  const std::ptrdiff_t descriptors = open_descriptors();
  std::vector<In> objects;
  std::vector<Log> logs(kObjects);
  for (Log& own : logs)
    objects.emplace_back(executor, queue.consumer()).async_pop(log_to(own));
  settle(loop);
  EXPECT_EQ(open_descriptors(), descriptors);
  std::size_t steps = 0;
  for (const int item : count_to(100)) {
    out.push(item);
    steps += loop.poll();
    ASSERT_EQ(logs[static_cast<std::size_t>(item)], Log{item});
  }
  EXPECT_LT(steps, kObjects);
  out.close();
  loop.run();
  EXPECT_EQ(logs.back(), Log{kClosed});
}

// Posting to an executor would allocate, on a thread that never has before.
TEST_F(AsioLoop, APeerAllocatesNothingToWakeAnObject) {
  in.async_pop(log_to(log));
  settle(loop);
  std::thread([&] {
    const std::size_t before = ::mallinfo2().uordblks;
    const bool is_pushed = !!out.try_push(1);
    const std::size_t after = ::mallinfo2().uordblks;
    EXPECT_TRUE(is_pushed);
    EXPECT_EQ(after, before);
  }).join();
  loop.run();
  EXPECT_EQ(log, Log{1});
}

TEST_F(AsioLoop, AForkedChildDoesNotTakeItsParentsWakeUp) {
  in.async_pop(log_to(log));
  settle(loop);
  out.push(1);
  loop.notify_fork(asio::io_context::fork_prepare);
  const pid_t child = ::fork();
  if (child == 0) {
    loop.notify_fork(asio::io_context::fork_child);
    settle(loop);
    ::_exit(log == Log{1} ? 0 : 1);
  }
  loop.notify_fork(asio::io_context::fork_parent);
  int status = -1;
  ::waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
  settle(loop);
  EXPECT_EQ(log, Log{1});
}

// As where the kernel refuses the heavy fence.
TEST_F(AsioLoop, AWaiterThatMayMissItsWakeUpIsCalledAfterANap) {
  struct Napper final : internal::AsyncService::Waiter {
    void schedule() override { ++calls; }
    void abandon() override {}
    int calls = 0;
  } napper;
  auto& service = asio::use_service<internal::AsyncService>(
      static_cast<asio::execution_context&>(loop));
  service.add(napper, &napper);
  ASSERT_TRUE(service.take_turn(napper));
  service.park(napper, /*is_sure=*/false);
  loop.run();
  EXPECT_EQ(napper.calls, 1);
  service.leave(napper);
  service.remove(napper);
}

}  // namespace
}  // namespace acqrel::test::with_asio
