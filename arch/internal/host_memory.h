// How much memory there is, for requests that could never be met.

#ifndef ACQREL_ARCH_INTERNAL_HOST_MEMORY_H_
#define ACQREL_ARCH_INTERNAL_HOST_MEMORY_H_

#include <sys/sysinfo.h>

#include <cstdint>

namespace acqrel::arch::internal {

// A kernel that overcommits grants such a request, and then kills some process
// when its pages are touched.
inline bool exceeds_host_memory(std::uint64_t bytes) noexcept {
  // In bytes. No host has less, and a smaller request is spared a system call.
  constexpr std::uint64_t kAlwaysPossible = std::uint64_t{1} << 26;
  struct sysinfo host{};
  return bytes > kAlwaysPossible && ::sysinfo(&host) == 0 &&
         bytes >
             (std::uint64_t{host.totalram} + host.totalswap) * host.mem_unit;
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_HOST_MEMORY_H_
