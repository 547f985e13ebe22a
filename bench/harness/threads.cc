#include "bench/harness/threads.h"

#include <sched.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <thread>

namespace acqrel::bench {

std::vector<int> allowed_cpus() {
  cpu_set_t set;
  if (sched_getaffinity(0, sizeof(set), &set) != 0)
    fail("cannot read the allowed CPUs");
  std::vector<int> cpus;
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (CPU_ISSET(static_cast<std::size_t>(cpu), &set)) cpus.push_back(cpu);
  }
  return cpus;
}

void pin_this_thread(const std::vector<int>& cpus) {
  cpu_set_t set;
  CPU_ZERO(&set);
  for (const int cpu : cpus) CPU_SET(static_cast<std::size_t>(cpu), &set);
  if (sched_setaffinity(0, sizeof(set), &set) != 0) fail("cannot pin a thread");
}

void run_threads(const Trial& trial, std::size_t count,
                 const std::function<void(std::size_t)>& body) {
  std::atomic<std::size_t> arrived = 0;
  std::vector<std::jthread> threads;
  threads.reserve(count);
  for (std::size_t id = 0; id < count; ++id) {
    threads.emplace_back([&, id] {
      // Even threads that share the CPUs start evenly spread over them.
      pin_this_thread({trial.cpus[id % trial.cpus.size()]});
      ++arrived;
      while (arrived < count) std::this_thread::yield();
      if (count > trial.cpus.size()) pin_this_thread(trial.cpus);
      body(id);
    });
  }
}

void fail(const char* what) {
  std::fprintf(stderr, "\nbench: %s\n", what);
  std::_Exit(1);
}

}  // namespace acqrel::bench
