// The attribute of the fast path: [[ACQREL_INLINE]].
//
// An unoptimised build gains nothing from forced inlining, and would compile
// the whole waiting loop again at every call.

#ifndef ACQREL_ARCH_INTERNAL_INLINE_H_
#define ACQREL_ARCH_INTERNAL_INLINE_H_

#if defined(__OPTIMIZE__)
#define ACQREL_INLINE gnu::always_inline
#define ACQREL_INLINE_LAMBDA __attribute__((always_inline))
#else
#define ACQREL_INLINE
#define ACQREL_INLINE_LAMBDA
#endif

// Before a short loop. nvcc warns of the pragma.
#if defined(__NVCC__)
#define ACQREL_UNROLL
#else
#define ACQREL_UNROLL _Pragma("GCC unroll 16")
#endif

#endif  // ACQREL_ARCH_INTERNAL_INLINE_H_
