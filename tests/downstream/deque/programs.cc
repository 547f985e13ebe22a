// The deque under herd7, which finds two of its three bugs.

#include <cstddef>

#include "acqrel/asm_golden/herd/program.h"
#include "deque.h"

namespace stealing {

using acqrel::herd::Outcome;

// The owner refills the only slot as a thief takes its job.
template <Bug Planted>
struct Refill {
  static constexpr std::size_t kThreads = 2;

  Refill() { deque.push(&first); }
  void run(std::size_t id) {
    if (id == 0) {
      has_pushed = deque.push(&second);
    } else {
      stolen = deque.steal();
    }
  }
  Outcome outcome() const {
    if (stolen == &second) return Outcome::broken;
    return has_pushed ? Outcome::success : Outcome::uneventful;
  }

  Deque<int, 1, arch::DefaultBackend, Planted> deque;
  int first = 1;
  int second = 2;
  bool has_pushed = false;
  int* stolen = nullptr;
};

// The owner pops the second job as a thief comes for both.
template <Bug Planted>
struct Race {
  static constexpr std::size_t kThreads = 2;

  Race() {
    deque.push(&first);
    deque.push(&second);
  }
  void run(std::size_t id) {
    if (id == 0) {
      popped = deque.pop();
    } else if (deque.steal() != nullptr) {
      stolen = deque.steal();
    }
  }
  Outcome outcome() const {
    return popped == stolen ? Outcome::broken : Outcome::success;
  }

  Deque<int, 2, arch::DefaultBackend, Planted> deque;
  int first = 1;
  int second = 2;
  int* popped = nullptr;
  int* stolen = nullptr;
};

ACQREL_HOLDS(refill, Refill<Bug::none>)
ACQREL_HOLDS(race, Race<Bug::none>)

ACQREL_BREAKS(unfenced_pop, Race<Bug::unfenced_pop>)
ACQREL_HOLDS(counting_push, Refill<Bug::counting_push>)
ACQREL_BREAKS(relaxed_steal, Refill<Bug::relaxed_steal>)

}  // namespace stealing
