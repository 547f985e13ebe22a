// How a debug build finds a handle that has outlived its queue.
//
// exit() destroys static objects, and unwinds no stack. So a queue may rightly
// end while a handle exists, provided that the handle is never heard of again.
// Such a queue keeps its ring, where each handle can see that it has ended. An
// UnboundedQueue leaves that mark in its own object.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_OUTLIVING_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_OUTLIVING_H_

#include <new>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel::internal {

inline constexpr const char* kOutlived =
    "acqrel: a handle has outlived its queue";

void check_queue_is_there(const auto& ring) noexcept {
  if (ring.state().not_empty().listeners().has_ended()) fatal(kOutlived);
}

// Keeps a block that is never to be freed within a leak checker's reach.
[[ACQREL_LOCAL, gnu::cold]] inline void keep_for_ever(
    const void* block) noexcept {
  struct Kept {
    const void* block;
    const Kept* next;
  };
  static arch::Atomic<const Kept*, arch::StdBackend> last;
  if (auto* const kept = new (std::nothrow) Kept{block, nullptr})
    kept->next = last.exchange(kept, arch::relaxed);
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_OUTLIVING_H_
