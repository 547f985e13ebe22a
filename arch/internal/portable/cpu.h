// Hints for an architecture that has no file of its own.

#ifndef ACQREL_ARCH_INTERNAL_PORTABLE_CPU_H_
#define ACQREL_ARCH_INTERNAL_PORTABLE_CPU_H_

namespace acqrel::arch {

inline void cpu_relax() noexcept { asm volatile("" ::: "memory"); }

[[gnu::always_inline]] inline void prefetch_for_write(
    const void* address) noexcept {
  __builtin_prefetch(address, 1);
}

}  // namespace acqrel::arch

#endif  // ACQREL_ARCH_INTERNAL_PORTABLE_CPU_H_
