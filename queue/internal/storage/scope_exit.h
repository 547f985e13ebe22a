// Runs a function when its scope ends: after the return value has been built,
// or while an exception passes.

#ifndef ACQREL_QUEUE_INTERNAL_STORAGE_SCOPE_EXIT_H_
#define ACQREL_QUEUE_INTERNAL_STORAGE_SCOPE_EXIT_H_

#include <utility>

#include "acqrel/arch/internal/inline.h"

namespace acqrel::internal {

template <typename Function>
class ScopeExit {
 public:
  explicit ScopeExit(Function function) : function_(std::move(function)) {}
  ScopeExit(const ScopeExit&) = delete;
  ScopeExit& operator=(const ScopeExit&) = delete;
  [[ACQREL_INLINE]] ~ScopeExit() { function_(); }

 private:
  Function function_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STORAGE_SCOPE_EXIT_H_
