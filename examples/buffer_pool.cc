// Large buffers that are allocated once and never copied. Pointers go out to
// the workers on a queue, and come back on a stack. So the next buffer to be
// used is the last one that was, and is still in a cache.

#include <array>
#include <atomic>
#include <cstdint>
#include <cstdio>
#include <numeric>
#include <thread>
#include <vector>

#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/spmc_queue.h"

using Buffer = std::array<int, 1024>;

int main() {
  std::vector<Buffer> pool(16);
  acqrel::SpmcQueue<Buffer*> filled(pool.size());
  acqrel::LockFreeStack<Buffer*> spare(pool.size());
  for (Buffer& buffer : pool) spare.producer().push(&buffer);

  std::atomic<std::int64_t> total = 0;
  const auto work = [&] {
    auto in = filled.consumer();
    auto back = spare.producer();
    while (const auto buffer = in.pop()) {
      total += std::accumulate((*buffer)->begin(), (*buffer)->end(), 0);
      back.push(*buffer);
    }
  };
  {
    const std::array workers{std::jthread(work), std::jthread(work)};
    auto out = filled.producer();
    auto unused = spare.consumer();
    for (int packet = 1; packet <= 1000; ++packet) {
      Buffer* const buffer = unused.pop().value();  // Waits if all are in use.
      buffer->fill(packet);
      out.push(buffer);
    }
    filled.close();
  }
  std::printf("%zu buffers came back\n", spare.size());
  return total == 500'500 * 1024 && spare.size() == pool.size() ? 0 : 1;
}
