// Facts about the machine and the build, to be stated beside the figures.

#ifndef ACQREL_BENCH_HARNESS_HOST_H_
#define ACQREL_BENCH_HARNESS_HOST_H_

#include <string>

namespace acqrel::bench {

std::string cpu_model();
std::string compiler();
std::string flags();

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_HOST_H_
