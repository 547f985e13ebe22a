// x86-64 hints and hardware barriers.

#ifndef ACQREL_ARCH_INTERNAL_X86_64_CPU_H_
#define ACQREL_ARCH_INTERNAL_X86_64_CPU_H_

namespace acqrel::arch {

inline void cpu_relax() noexcept { asm volatile("pause" ::: "memory"); }

// Compilers emit prefetchw only under -mprfchw; older cores treat it as a
// no-op.
[[gnu::always_inline]] inline void prefetch_for_write(
    const void* address) noexcept {
  asm volatile("prefetchw {(%0)|[%0]}" : : "r"(address));
}

inline void mfence() noexcept { asm volatile("mfence" ::: "memory"); }
inline void lfence() noexcept { asm volatile("lfence" ::: "memory"); }
inline void sfence() noexcept { asm volatile("sfence" ::: "memory"); }

}  // namespace acqrel::arch

#endif  // ACQREL_ARCH_INTERNAL_X86_64_CPU_H_
