#include "bench/harness/busy.h"

#include <sched.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <cstddef>
#include <vector>

#include <gtest/gtest.h>

#include "bench/harness/threads.h"

namespace acqrel::bench {
namespace {

TEST(BusyProcesses, EachHasItsCpuAndEndsWithTheObject) {
  const std::vector<int> cpus{allowed_cpus().back(), allowed_cpus().front()};
  std::vector<pid_t> ids;
  {
    const BusyProcesses busy(cpus);
    ids = busy.ids();
    ASSERT_EQ(ids.size(), cpus.size());
    for (std::size_t i = 0; i < ids.size(); ++i) {
      cpu_set_t set;
      ASSERT_EQ(sched_getaffinity(ids[i], sizeof(set), &set), 0);
      EXPECT_EQ(CPU_COUNT(&set), 1);
      EXPECT_TRUE(CPU_ISSET(static_cast<std::size_t>(cpus[i]), &set));
    }
  }
  for (const pid_t id : ids) EXPECT_EQ(kill(id, 0), -1);
}

TEST(BusyProcesses, EndWhenTheBenchmarkIsKilled) {
  // The orphan then becomes a child of this process, which can wait for it.
  ASSERT_EQ(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
  const auto memory = inherited_memory(sizeof(pid_t));
  auto& orphan = *static_cast<pid_t*>(memory.get());
  const pid_t benchmark = fork_dependent();
  if (benchmark == 0) {
    const BusyProcesses busy(std::vector{allowed_cpus().front()});
    orphan = busy.ids().front();
    raise(SIGKILL);
  }
  ASSERT_EQ(waitpid(benchmark, nullptr, 0), benchmark);
  ASSERT_GT(orphan, 0);
  EXPECT_EQ(waitpid(orphan, nullptr, 0), orphan);
  prctl(PR_SET_CHILD_SUBREAPER, 0);
}

}  // namespace
}  // namespace acqrel::bench
