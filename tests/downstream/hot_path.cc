// A user's own functions, pinned and bounded with the public golden rule.

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/spsc_queue.h"

extern "C" void send_price(acqrel::arch::Atomic<int>& latest, int price) {
  latest.store(price, acqrel::arch::release);
}

extern "C" bool submit_order(acqrel::SpscQueue<int>::Producer& out, int order) {
  return out.push(order).has_value();
}
