// Other programs' load on the host.

#ifndef ACQREL_BENCH_HARNESS_BUSY_H_
#define ACQREL_BENCH_HARNESS_BUSY_H_

#include <sys/types.h>

#include <span>
#include <vector>

namespace acqrel::bench {

// A process that spins on each of `cpus`. They end with this object, or with
// the thread that made it, however that ends.
class BusyProcesses {
 public:
  explicit BusyProcesses(std::span<const int> cpus);
  BusyProcesses(const BusyProcesses&) = delete;
  BusyProcesses& operator=(const BusyProcesses&) = delete;
  ~BusyProcesses();

  const std::vector<pid_t>& ids() const { return ids_; }

 private:
  std::vector<pid_t> ids_;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_BUSY_H_
