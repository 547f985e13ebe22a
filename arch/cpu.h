// Padding, hints, and the explicit barriers of the target architecture:
//
//   cpu_relax()                           one step of a spin loop
//   prefetch_for_read(), _for_write()     never fault
//   mfence(), lfence(), sfence()          x86-64 only
//   dmb_ish(), dmb_ishld(), dmb_ishst()   AArch64 only

#ifndef ACQREL_ARCH_CPU_H_
#define ACQREL_ARCH_CPU_H_

#include <cstddef>

#include "acqrel/arch/internal/target.h"

#if defined(ACQREL_INTERNAL_X86_64)
#include "acqrel/arch/internal/x86_64/cpu.h"
#elif defined(ACQREL_INTERNAL_AARCH64)
#include "acqrel/arch/internal/aarch64/cpu.h"
#else
#include "acqrel/arch/internal/portable/cpu.h"
#endif

namespace acqrel::arch {

// The step between prefetches.
inline constexpr std::size_t kCacheLine = 64;

// The distance that keeps two writers apart: cores fetch lines in pairs. It is
// part of data layouts, so it never depends on compiler flags.
inline constexpr std::size_t kPadding = 128;

// Stops the compiler, but not the core, from moving memory accesses across it.
inline void compiler_fence() noexcept { asm volatile("" ::: "memory"); }

// Forced inline: GCC takes a function that only prefetches for one with no
// effect, and drops the call.
[[gnu::always_inline]] inline void prefetch_for_read(
    const void* address) noexcept {
  __builtin_prefetch(address, 0);
}

}  // namespace acqrel::arch

#endif  // ACQREL_ARCH_CPU_H_
