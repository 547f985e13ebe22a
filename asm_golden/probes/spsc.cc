#include "acqrel/queue/spsc_queue.h"
#include "asm_golden/probes/queue_probes.h"

ACQREL_PROBE_QUEUE(spsc, acqrel::SpscQueue)
ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, SpinWait, StdBackend, spin__std)
ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, YieldWait, StdBackend, yield__std)
ACQREL_PROBE_ONE(spsc, acqrel::SpscQueue, Unpaced<>, StdBackend, unpaced__std)
