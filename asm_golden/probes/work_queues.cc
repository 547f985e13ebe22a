#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/spmc_queue.h"
#include "acqrel/queue/unbounded_queue.h"
#include "asm_golden/probes/queue_probes.h"

ACQREL_PROBE_QUEUE(mpsc, acqrel::MpscQueue)
ACQREL_PROBE_QUEUE(spmc, acqrel::SpmcQueue)
ACQREL_PROBE_QUEUE(mpmc, acqrel::MpmcQueue)
ACQREL_PROBE_QUEUE(unbounded, acqrel::UnboundedQueue)
