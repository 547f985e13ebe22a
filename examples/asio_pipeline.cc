// A plain thread feeds two Asio coroutines, which share one thread.

#include <cstdio>
#include <string>
#include <thread>
#include <utility>

#include "acqrel/queue/asio.h"
#include "acqrel/queue/channel.h"
#include "acqrel/queue/spsc_queue.h"
#include "asio/co_spawn.hpp"
#include "asio/detached.hpp"
#include "asio/io_context.hpp"
#include "asio/use_awaitable.hpp"

using Numbers = acqrel::SpscQueue<int>;
using Texts = acqrel::SpscQueue<std::string>;

// When it returns, `out` goes, which closes the next queue.
asio::awaitable<void> spell(acqrel::Async<acqrel::Receiver<Numbers>> in,
                            acqrel::Async<acqrel::Sender<Texts>> out) {
  while (const auto number = co_await in.async_pop(asio::use_awaitable))
    co_await out.async_push(std::to_string(*number), asio::use_awaitable);
}

asio::awaitable<void> count_digits(acqrel::Async<acqrel::Receiver<Texts>> in,
                                   std::size_t& digits) {
  while (const auto text = co_await in.async_pop(asio::use_awaitable))
    digits += text->size();
}

void feed(acqrel::Sender<Numbers> out) {
  for (int number = 1; number <= 1000; ++number) out.push(number);
}

int main() {
  asio::io_context context;
  const auto executor = context.get_executor();
  auto [numbers_out, numbers_in] = acqrel::make_channel<Numbers>(16);
  auto [texts_out, texts_in] = acqrel::make_channel<Texts>(16);
  std::size_t digits = 0;

  asio::co_spawn(context,
                 spell({executor, std::move(numbers_in)},
                       {executor, std::move(texts_out)}),
                 asio::detached);
  asio::co_spawn(context, count_digits({executor, std::move(texts_in)}, digits),
                 asio::detached);
  const std::jthread feeder(feed, std::move(numbers_out));
  context.run();

  std::printf("%zu digits\n", digits);
  return digits == 2893 ? 0 : 1;
}
