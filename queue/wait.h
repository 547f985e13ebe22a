// What a blocking call does while it cannot go on.

#ifndef ACQREL_QUEUE_WAIT_H_
#define ACQREL_QUEUE_WAIT_H_

namespace acqrel {

// Spins, and never enters the kernel. For threads that own their cores.
struct SpinWait {
  static constexpr bool kYields = false;
  static constexpr bool kSleeps = false;
};

// Offers the core to other threads between short spins.
struct YieldWait {
  static constexpr bool kYields = true;
  static constexpr bool kSleeps = false;
};

// Spins and yields briefly, then sleeps until it is woken.
struct SleepWait {
  static constexpr bool kYields = true;
  static constexpr bool kSleeps = true;
};

}  // namespace acqrel

#endif  // ACQREL_QUEUE_WAIT_H_
