// Runs a function when its scope ends: after the return value has been built,
// or while an exception passes.

#ifndef ACQREL_QUEUE_INTERNAL_FINALLY_H_
#define ACQREL_QUEUE_INTERNAL_FINALLY_H_

#include <utility>

#include "acqrel/queue/internal/inline.h"

namespace acqrel::internal {

template <typename Function>
class Finally {
 public:
  explicit Finally(Function function) : function_(std::move(function)) {}
  Finally(const Finally&) = delete;
  Finally& operator=(const Finally&) = delete;
  [[ACQREL_INLINE]] ~Finally() { function_(); }

 private:
  Function function_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_FINALLY_H_
