// Takes the real header's place on a host without libatomic_ops, so that the
// tests still run on the other backends. //tests/host reports the gap.

#ifndef ACQREL_TESTS_SUPPORT_STAND_IN_ATOMIC_OPS_BACKEND_H_
#define ACQREL_TESTS_SUPPORT_STAND_IN_ATOMIC_OPS_BACKEND_H_

#include "acqrel/arch/atomic.h"

namespace acqrel::arch {

using AtomicOpsBackend = BuiltinBackend;

}  // namespace acqrel::arch

#endif  // ACQREL_TESTS_SUPPORT_STAND_IN_ATOMIC_OPS_BACKEND_H_
