#include "bench/harness/busy.h"

#include <sched.h>
#include <signal.h>
#include <sys/wait.h>

#include <cstddef>

#include "bench/harness/threads.h"

namespace acqrel::bench {

BusyProcesses::BusyProcesses(std::span<const int> cpus) {
  for (const int cpu : cpus) {
    const pid_t child = fork_dependent();
    if (child == 0) {
      for (;;) asm volatile("");
    }
    ids_.push_back(child);
    cpu_set_t set;
    CPU_ZERO(&set);
    CPU_SET(static_cast<std::size_t>(cpu), &set);
    if (sched_setaffinity(child, sizeof(set), &set) != 0)
      fail("cannot pin a busy process");
  }
}

BusyProcesses::~BusyProcesses() {
  for (const pid_t child : ids_) kill(child, SIGKILL);
  for (const pid_t child : ids_) waitpid(child, nullptr, 0);
}

}  // namespace acqrel::bench
