// A correct program, in which no checker may find anything. Each structure is
// still alive when it ends, as a logger's often is.

#include <array>
#include <cstddef>
#include <memory>

#include "acqrel/arch/atomic_ops_backend.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/memory.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/unbounded_queue.h"

namespace {

using namespace acqrel;

struct Padded {
  char tag;
  double value;
};

[[gnu::noinline]] void fill_in(Padded& item) {
  item.tag = 'x';
  item.value = 1;
}

template <typename Backend>
bool copies_padding() {
  Padded item;
  fill_in(item);
  Seqlock<Padded, FenceReader, Backend> lock(item);
  lock.store(item);
  LossyBroadcastQueue<Padded, SpinWait, Backend> feed(2);
  auto in = feed.subscribe();
  return feed.producer().push(item) && in.try_pop().value().tag == 'x' &&
         lock.load().value == 1;
}

using Owners = UnboundedQueue<std::unique_ptr<int>, SpinWait>;

[[gnu::noinline]] void leave_items_in(Owners& queue) {
  for (int item = 0; item < 100; ++item)
    queue.producer().push(std::make_unique<int>());
  for (int item = 0; item < 50; ++item) queue.consumer().pop();
  queue.reserve(10);
}

// Or an old copy of a pointer could hide a leak.
[[gnu::noinline]] void wipe_the_stack() {
  std::array<volatile char, 1 << 16> bytes;
  for (volatile char& byte : bytes) byte = 0;
}

}  // namespace

Owners* on_the_heap;
Owners* resident;

int main() {
  on_the_heap = new Owners(4);
  leave_items_in(*on_the_heap);
  resident = new Owners(4, resident_memory());
  leave_items_in(*resident);
  wipe_the_stack();
  const bool right = copies_padding<arch::StdBackend>() &&
                     copies_padding<arch::BuiltinBackend>() &&
                     copies_padding<arch::AsmBackend>() &&
                     copies_padding<arch::AtomicOpsBackend>();
  return right ? 0 : 1;
}
