// Relacy, without the macros by which it takes over new, malloc and assert.

#ifndef ACQREL_ARCH_INTERNAL_MODEL_RELACY_H_
#define ACQREL_ARCH_INTERNAL_MODEL_RELACY_H_

#include <cstdint>

// clang-format off
#include <relacy/base.hpp>
#include <relacy/context.hpp>
#include <relacy/context_base_impl.hpp>
#include <relacy/atomic.hpp>
#include <relacy/var.hpp>
#include <relacy/test_suite.hpp>
#include <relacy/stdlib/mutex.hpp>
#include <relacy/stdlib/condition_variable.hpp>
#include <relacy/stdlib/semaphore.hpp>
#include <relacy/stdlib/event.hpp>
// clang-format on

#include "acqrel/arch/internal/model/memory.h"

namespace acqrel::arch::internal::checker {

inline constexpr int kMaxThreads = 4;

inline rl::debug_info info(Where where) {
  return {"", where.file_name(), where.line()};
}

}  // namespace acqrel::arch::internal::checker

#endif  // ACQREL_ARCH_INTERNAL_MODEL_RELACY_H_
