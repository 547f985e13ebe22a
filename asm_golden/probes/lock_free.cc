#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/lock_free_stack.h"
#include "asm_golden/probes/queue_probes.h"

ACQREL_PROBE_QUEUE(fifo, acqrel::LockFreeQueue)
ACQREL_PROBE_QUEUE(stack, acqrel::LockFreeStack)
