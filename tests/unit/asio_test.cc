#include "acqrel/queue/asio.h"

#include <chrono>
#include <memory>
#include <optional>
#include <random>
#include <string>
#include <thread>

#if defined(ACQREL_BOOST_ASIO)
#include <boost/asio.hpp>
#include <boost/asio/experimental/awaitable_operators.hpp>
namespace asio = boost::asio;
#else
#include <asio.hpp>
#include <asio/experimental/awaitable_operators.hpp>
#endif
#include <gtest/gtest.h>

#include "acqrel/queue/channel.h"
#include "acqrel/queue/record_queue.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spsc_queue.h"

namespace acqrel::test {
namespace {

using asio::awaitable;
using asio::use_awaitable;

void spawn(const auto& executor, awaitable<void> task) {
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

}  // namespace
}  // namespace acqrel::test
