// The last argument of the calls that set up shared memory.
//
//   Orders::create("/orders", 1024, {.mode = 0660, .type_tag = "Order/2"})

#ifndef ACQREL_QUEUE_SHARED_OPTIONS_H_
#define ACQREL_QUEUE_SHARED_OPTIONS_H_

#include "acqrel/arch/internal/push_macros.h"

#include <string_view>

namespace acqrel {

struct SharedOptions {
  // Of a new segment. Exactly this: the umask does not apply.
  unsigned mode = 0600;

  // A new segment keeps it, and an existing one opens only if it has the same.
  // With none, any segment opens.
  std::string_view type_tag = {};
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_SHARED_OPTIONS_H_
