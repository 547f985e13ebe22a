#include "acqrel/queue/spsc_queue.h"
#include "asm_golden/probes/queue_probes.h"

ACQREL_PROBE_QUEUE(spsc, acqrel::SpscQueue)
