// Offers a small program to herd7. See docs/herd7.md.
//
//   struct Program {
//     static constexpr std::size_t kThreads = 2;
//     void run(std::size_t id);    one thread's steps, none of which may wait
//     Outcome outcome() const;     afterwards
//   };
//   ACQREL_HOLDS(name, Program)    `broken` must be impossible
//   ACQREL_BREAKS(name, Program)   `broken` must be possible

#ifndef ACQREL_ASM_GOLDEN_HERD_PROGRAM_H_
#define ACQREL_ASM_GOLDEN_HERD_PROGRAM_H_

#include <cstddef>

namespace acqrel::herd {

enum class Outcome { uneventful, success, broken };

}  // namespace acqrel::herd

// NOLINTBEGIN(bugprone-macro-parentheses)
// clang-format off
#define ACQREL_INTERNAL_PROGRAM(NAME, ...)                                     \
  extern "C" void* NAME##__create() { return new __VA_ARGS__; }                \
  extern "C" std::size_t NAME##__threads() { return __VA_ARGS__::kThreads; }   \
  extern "C" void NAME##__run(__VA_ARGS__* program, std::size_t id) {          \
    program->run(id);                                                          \
  }                                                                            \
  extern "C" acqrel::herd::Outcome NAME##__judge(const __VA_ARGS__* program) { \
    return program->outcome();                                                 \
  }
#define ACQREL_HOLDS(NAME, ...) ACQREL_INTERNAL_PROGRAM(holds__##NAME, __VA_ARGS__)
#define ACQREL_BREAKS(NAME, ...) ACQREL_INTERNAL_PROGRAM(breaks__##NAME, __VA_ARGS__)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

#endif  // ACQREL_ASM_GOLDEN_HERD_PROGRAM_H_
