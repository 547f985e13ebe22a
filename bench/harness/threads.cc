#include "bench/harness/threads.h"

#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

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

void run_processes(const Trial& trial, std::size_t count,
                   const std::function<void(std::size_t)>& body) {
  const pid_t child = count == 2 ? fork() : -1;
  if (child < 0) fail("cannot start a second process");
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    pin_this_thread({trial.cpus[0]});
    body(0);
    std::_Exit(0);
  }
  const std::jthread other([&] {
    pin_this_thread({trial.cpus[1]});
    body(1);
  });
  int status = 0;
  if (waitpid(child, &status, 0) < 0 || status != 0)
    fail("the second process failed");
}

std::shared_ptr<void> inherited_memory(std::size_t size) {
  void* const memory = mmap(nullptr, size, PROT_READ | PROT_WRITE,
                            MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) fail("cannot map memory");
  return {memory, [size](void* first) { munmap(first, size); }};
}

void fail(const char* what) {
  std::fprintf(stderr, "\nbench: %s, in %s\n", what, current_trial);
  std::_Exit(1);
}

}  // namespace acqrel::bench
