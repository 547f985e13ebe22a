// A user's own function, pinned with the public golden rule.

#include "acqrel/queue/spsc_queue.h"

using Prices = acqrel::SpscQueue<int, acqrel::SpinWait>;

extern "C" bool send_price(Prices::Producer& out, int price) {
  return out.try_push(price).has_value();
}
