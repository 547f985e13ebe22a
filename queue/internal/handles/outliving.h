// How a debug build finds a handle that has outlived its queue.
//
// exit() destroys static objects, and unwinds no stack. So a queue may rightly
// end while a handle exists, provided that the handle is never heard of again.
// Such a queue leaves its address here, for each handle to compare with.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_OUTLIVING_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_OUTLIVING_H_

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel::internal {

inline constexpr const char* kOutlived =
    "acqrel: a handle has outlived its queue";

[[ACQREL_LOCAL]] inline constinit arch::Atomic<const void*, arch::StdBackend>
    outlived_queue;

// It reads nothing of the queue's memory.
const void* address_of_queue(auto& state) noexcept {
  return &state.not_empty().listeners();
}

void check_queue_is_there(const auto& ring) noexcept {
  const void* const outlived = outlived_queue.load(arch::relaxed);
  if (outlived != nullptr && outlived == address_of_queue(ring.state()))
    fatal(kOutlived);
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_OUTLIVING_H_
