// One thread sends orders to another, and closes the queue when it is done.

#include <cstdio>
#include <thread>

#include "acqrel/queue/spsc_queue.h"

struct Order {
  int id;
  int quantity;
};

int main() {
  acqrel::SpscQueue<Order> queue(1024);
  int total = 0;
  std::thread worker([&] {
    auto in = queue.consumer();
    while (auto order = in.pop()) total += order->quantity;  // Until drained.
  });

  auto out = queue.producer();
  for (int id = 0; id < 100'000; ++id) out.push({id, 2});
  queue.close();
  worker.join();

  std::printf("%d shares\n", total);
  return total == 200'000 ? 0 : 1;
}
