// AArch64 hints and hardware barriers.

#ifndef ACQREL_ARCH_INTERNAL_AARCH64_CPU_H_
#define ACQREL_ARCH_INTERNAL_AARCH64_CPU_H_

namespace acqrel::arch {

// `yield` takes no time on cores without SMT; `isb` stalls much like `pause`.
inline void cpu_relax() noexcept { asm volatile("isb" ::: "memory"); }

[[gnu::always_inline]] inline void prefetch_for_write(
    const void* address) noexcept {
  __builtin_prefetch(address, 1);
}

inline void dmb_ish() noexcept { asm volatile("dmb ish" ::: "memory"); }
inline void dmb_ishld() noexcept { asm volatile("dmb ishld" ::: "memory"); }
inline void dmb_ishst() noexcept { asm volatile("dmb ishst" ::: "memory"); }

}  // namespace acqrel::arch

#endif  // ACQREL_ARCH_INTERNAL_AARCH64_CPU_H_
