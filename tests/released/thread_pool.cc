// A thread pool. Its destructor lets every task finish.

#include <atomic>
#include <cstdio>
#include <functional>
#include <thread>
#include <utility>
#include <vector>

#include "acqrel/queue/mpmc_queue.h"

class ThreadPool {
 public:
  explicit ThreadPool(int threads) {
    for (int i = 0; i < threads; ++i) {
      workers_.emplace_back([this] {
        auto in = tasks_.consumer();
        while (const auto task = in.pop())
          (*task)();  // Until closed and drained.
      });
    }
  }
  ~ThreadPool() { tasks_.close(); }  // Then the workers are joined.

  // From any thread. Waits while the queue is full.
  void submit(std::function<void()> task) {
    tasks_.producer().push(std::move(task));
  }

 private:
  acqrel::MpmcQueue<std::function<void()>> tasks_{256};
  std::vector<std::jthread> workers_;
};

int main() {
  std::atomic<int> sum = 0;
  {
    ThreadPool pool(4);
    for (int i = 1; i <= 10'000; ++i) pool.submit([&sum, i] { sum += i; });
  }
  std::printf("sum %d\n", sum.load());
  return sum == 50'005'000 ? 0 : 1;
}
