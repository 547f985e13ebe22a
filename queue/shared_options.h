// The last argument of the calls that set up shared memory.
//
//   Orders::create("/orders", 1024, {.mode = 0660})

#ifndef ACQREL_QUEUE_SHARED_OPTIONS_H_
#define ACQREL_QUEUE_SHARED_OPTIONS_H_

#include "acqrel/arch/internal/push_macros.h"

namespace acqrel {

struct SharedOptions {
  unsigned mode = 0600;  // Exactly this: the umask does not apply.
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_SHARED_OPTIONS_H_
