// Starting a trial's threads together, each on its core.

#ifndef ACQREL_BENCH_HARNESS_THREADS_H_
#define ACQREL_BENCH_HARNESS_THREADS_H_

#include <sys/types.h>

#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "bench/harness/comparison.h"

namespace acqrel::bench {

using Clock = std::chrono::steady_clock;

// The CPUs that this process may run on.
std::vector<int> allowed_cpus();

void pin_this_thread(const std::vector<int>& cpus);

// Runs body(0) to body(count - 1) and waits for them. Threads that outnumber
// the trial's CPUs share them all.
void run_threads(const Trial& trial, std::size_t count,
                 const std::function<void(std::size_t)>& body);

// The same for two processes: body(0) runs in a forked child.
void run_processes(const Trial& trial, std::size_t count,
                   const std::function<void(std::size_t)>& body);

using Launcher = decltype(&run_threads);

// Set by those two: the CPU time that the bodies took, with any threads that
// help them, over the time that passed.
inline double busy_cpus = 0;

double thread_cpu_seconds();

// fork(), for a child that ends when the calling thread does.
pid_t fork_dependent();

// Zeroed memory that a forked child shares.
std::shared_ptr<void> inherited_memory(std::size_t size);

// The trial under way, for fail().
inline const char* current_trial = "";

// Ends the run: a figure from a queue that delivers wrong data means nothing.
[[noreturn]] void fail(const char* what);

inline double seconds_between(Clock::time_point from, Clock::time_point to) {
  return std::chrono::duration<double>(to - from).count();
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_THREADS_H_
