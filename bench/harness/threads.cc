#include "bench/harness/threads.h"

#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <thread>

namespace acqrel::bench {
namespace {

double seconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) +
         static_cast<double>(time.tv_nsec) / 1e9;
}

double seconds_in(timeval time) {
  return static_cast<double>(time.tv_sec) +
         static_cast<double>(time.tv_usec) / 1e6;
}

// Measures from when it is made.
class CpuMeter {
 public:
  double mean_cpus(double child_seconds = 0) const {
    return (seconds_on(CLOCK_PROCESS_CPUTIME_ID) - cpu_ + child_seconds) /
           seconds_between(start_, Clock::now());
  }

 private:
  Clock::time_point start_ = Clock::now();
  double cpu_ = seconds_on(CLOCK_PROCESS_CPUTIME_ID);
};

}  // namespace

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
  std::atomic<bool> started = false;
  CpuMeter meter;
  std::vector<std::jthread> threads;
  threads.reserve(count);
  for (std::size_t id = 0; id < count; ++id) {
    threads.emplace_back([&, id] {
      // Even threads that share the CPUs start evenly spread over them.
      pin_this_thread({trial.cpus[id % trial.cpus.size()]});
      if (++arrived == count) {
        meter = {};
        started = true;
      }
      while (!started) std::this_thread::yield();
      if (count > trial.cpus.size()) pin_this_thread(trial.cpus);
      body(id);
    });
  }
  threads.clear();
  busy_cpus = meter.mean_cpus();
}

void run_processes(const Trial& trial, std::size_t count,
                   const std::function<void(std::size_t)>& body) {
  if (count != 2) fail("a trial has two processes");
  const pid_t child = fork_dependent();
  if (child == 0) {
    pin_this_thread({trial.cpus[0]});
    body(0);
    std::_Exit(0);
  }
  const CpuMeter meter;
  std::jthread other([&] {
    pin_this_thread({trial.cpus[1]});
    body(1);
  });
  int status = 0;
  rusage usage{};
  if (wait4(child, &status, 0, &usage) < 0 || status != 0)
    fail("the second process failed");
  other.join();
  busy_cpus =
      meter.mean_cpus(seconds_in(usage.ru_utime) + seconds_in(usage.ru_stime));
}

double thread_cpu_seconds() { return seconds_on(CLOCK_THREAD_CPUTIME_ID); }

pid_t fork_dependent() {
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) fail("cannot start a process");
  if (child != 0) return child;
  // The parent may have died before the request.
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
    std::_Exit(1);
  return 0;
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
