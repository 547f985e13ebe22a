// A thread pool. Its destructor lets every task finish, and also those that the
// tasks submit meanwhile.

#include <atomic>
#include <cstdio>
#include <functional>
#include <stop_token>
#include <thread>
#include <utility>
#include <vector>

#include "acqrel/queue/unbounded_queue.h"

class ThreadPool {
 public:
  explicit ThreadPool(int threads) {
    // The token ends the first workers if a later one cannot be started.
    for (int i = 0; i < threads; ++i)
      workers_.emplace_back(
          [this](const std::stop_token& stop) { work(stop); });
  }
  ~ThreadPool() {
    finish_one();
    for (std::jthread& worker : workers_) worker.join();
  }

  // From any thread, or from a task.
  void submit(std::function<void()> task) {
    ++unfinished_;
    try {
      if (tasks_.producer().push(std::move(task))) return;
    } catch (...) {
      finish_one();
      throw;
    }
    // The workers are ending. A refused push leaves its argument untouched.
    task();  // NOLINT(bugprone-use-after-move)
    finish_one();
  }

 private:
  void work(const std::stop_token& stop) {
    auto in = tasks_.consumer();
    while (const auto task = in.pop(stop)) {  // Until closed and drained.
      (*task)();
      finish_one();
    }
  }

  // The queue stays open for as long as any task could submit another.
  void finish_one() {
    if (--unfinished_ == 0) tasks_.close();
  }

  // It grows, since workers that all waited for room would wait for ever.
  acqrel::UnboundedQueue<std::function<void()>> tasks_;
  std::atomic<int> unfinished_ = 1;  // The tasks, and one for the pool itself.
  std::vector<std::jthread> workers_;
};

// Adds up the numbers from `first` to `last`, with a task for each half.
void add(ThreadPool& pool, std::atomic<int>& sum, int first, int last) {
  if (first == last) {
    sum += first;
    return;
  }
  const int middle = (first + last) / 2;
  pool.submit([=, &pool, &sum] { add(pool, sum, first, middle); });
  pool.submit([=, &pool, &sum] { add(pool, sum, middle + 1, last); });
}

int main() {
  std::atomic<int> sum = 0;
  {
    ThreadPool pool(4);
    add(pool, sum, 1, 10'000);
  }
  std::printf("sum %d\n", sum.load());
  return sum == 50'005'000 ? 0 : 1;
}
