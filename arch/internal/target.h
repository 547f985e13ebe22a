// What the compiler is building for, decided once.

#ifndef ACQREL_ARCH_INTERNAL_TARGET_H_
#define ACQREL_ARCH_INTERNAL_TARGET_H_

#if __cplusplus < 202002L
#error "acqrel needs C++20: compile with -std=c++20"
#endif

// ACQREL_PORTABLE selects the code that every other architecture gets.
#if defined(__x86_64__) && !defined(ACQREL_PORTABLE)
#define ACQREL_INTERNAL_X86_64 1
#elif defined(__aarch64__) && !defined(ACQREL_PORTABLE)
#define ACQREL_INTERNAL_AARCH64 1
#endif

#if defined(__SANITIZE_THREAD__)
#define ACQREL_INTERNAL_TSAN 1
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define ACQREL_INTERNAL_TSAN 1
#endif
#if __has_feature(memory_sanitizer)
#define ACQREL_INTERNAL_MSAN 1
#endif
#endif

#endif  // ACQREL_ARCH_INTERNAL_TARGET_H_
