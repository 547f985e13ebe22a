// Relacy, without the macros by which it takes over new, malloc and assert.

#ifndef ACQREL_TESTS_MODEL_CHECKER_RELACY_H_
#define ACQREL_TESTS_MODEL_CHECKER_RELACY_H_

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

#include "tests/model/checker/checker.h"

namespace acqrel::model {

inline constexpr int kMaxThreads = 4;

inline rl::debug_info info(Where where) {
  return {"", where.file_name(), where.line()};
}

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_CHECKER_RELACY_H_
