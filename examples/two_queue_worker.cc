// A worker that waits on two queues. Neither is ever closed: the jthread's
// destructor ends the wait through its stop token. That abandons whatever is
// still queued, so main() collects every result first.

#include <cstdio>
#include <stop_token>
#include <string>
#include <thread>

#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/wait_set.h"

int main() {
  acqrel::MpscQueue<int> numbers(64);
  acqrel::MpscQueue<std::string> words(64);
  acqrel::SpscQueue<std::string> results(256);

  const std::jthread worker([&](const std::stop_token& stop) {
    auto numbers_in = numbers.consumer();
    auto words_in = words.consumer();
    auto out = results.producer();
    acqrel::WaitSet set;
    const std::size_t numbers_id = set.add(numbers_in);
    set.add(words_in);
    while (const auto ready = set.wait(stop)) {
      if (*ready == numbers_id) {
        if (const auto number = numbers_in.try_pop())
          out.push(std::to_string(*number), stop);
      } else if (const auto word = words_in.try_pop()) {
        out.push(*word, stop);
      }
    }
  });

  for (int i = 0; i < 100; ++i) {
    numbers.producer().push(i);
    words.producer().push("word");
  }
  std::size_t letters = 0;
  auto in = results.consumer();
  for (int i = 0; i < 200; ++i) letters += in.pop().value().size();
  std::printf("%zu letters and digits\n", letters);
  return letters == 590 ? 0 : 1;
}
