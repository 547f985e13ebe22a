// The backend on libatomic_ops, where that is installed.

#ifndef ACQREL_BENCH_PEERS_ATOMIC_OPS_H_
#define ACQREL_BENCH_PEERS_ATOMIC_OPS_H_

#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) && __has_include(<atomic_ops.h>)
#include "acqrel/arch/atomic_ops_backend.h"

namespace acqrel::bench {
using AtomicOps = arch::AtomicOpsBackend;
}  // namespace acqrel::bench
#else
namespace acqrel::bench {
using AtomicOps = Missing<"libatomic-ops-dev">;
}  // namespace acqrel::bench
#endif

#endif  // ACQREL_BENCH_PEERS_ATOMIC_OPS_H_
