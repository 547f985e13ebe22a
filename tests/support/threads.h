// Helpers for tests that run threads.

#ifndef ACQREL_TESTS_SUPPORT_THREADS_H_
#define ACQREL_TESTS_SUPPORT_THREADS_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <random>
#include <thread>
#include <vector>

namespace acqrel::test {

// Runs body(0) to body(count - 1) at once, and waits for them.
template <typename Body>
void in_parallel(std::size_t count, Body body) {
  std::vector<std::jthread> threads;
  threads.reserve(count);
  for (std::size_t id = 0; id < count; ++id) threads.emplace_back(body, id);
}

// Usually nothing; now and then about as long as a waiter takes to fall asleep.
inline void random_delay(std::mt19937& random) {
  if (random() % 2 == 0) return;
  const auto end = std::chrono::steady_clock::now() +
                   std::chrono::microseconds(random() % 120);
  while (std::chrono::steady_clock::now() < end) {
  }
}

// Long enough that a waiter is very likely asleep. No verdict depends on it.
inline void let_waiters_settle() {
  std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SUPPORT_THREADS_H_
