// A user's own function, pinned with the public golden rule.

#include "acqrel/arch/atomic.h"

extern "C" void send_price(acqrel::arch::Atomic<int>& latest, int price) {
  latest.store(price, acqrel::arch::release);
}
