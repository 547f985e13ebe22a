// What a blocking call does while it cannot go on: a structure's `Wait`
// argument.
//
//   SleepWait (the default), BlockWait, YieldWait, SpinWait, NapWait
//   Unpaced<Wait>    any of those, with all pacing turned off

#ifndef ACQREL_QUEUE_WAIT_H_
#define ACQREL_QUEUE_WAIT_H_

#include <type_traits>

namespace acqrel {

// Spins. Between threads it never enters the kernel. For threads that own their
// cores.
struct SpinWait {
  static constexpr bool kYields = false;
  static constexpr bool kSleeps = false;
};

// Offers the core to other threads between short spins. A real-time thread
// naps instead, since its yield would not reach a thread of lower priority.
struct YieldWait {
  static constexpr bool kYields = true;
  static constexpr bool kSleeps = false;
};

// Sleeps until it is woken. It first spins and yields briefly, but only while
// that has lately paid.
struct SleepWait {
  static constexpr bool kYields = true;
  static constexpr bool kSleeps = true;
};

// Sleeps at once, until it is woken. No call yields or pauses, and only
// force_push spins.
struct BlockWait {
  static constexpr bool kYields = false;
  static constexpr bool kSleeps = true;
};

// Spins briefly, then sleeps in short naps, so that nobody has to wake it. No
// try_ call pauses or enters the kernel. For a queue with a real-time thread.
struct NapWait {
  static constexpr bool kYields = false;
  static constexpr bool kSleeps = false;
};

// `Wait`, with no pacing. A fast stream is slower, but no call pauses for it.
template <typename Wait = SleepWait>
struct Unpaced : Wait {};

namespace internal {
template <typename Wait>
inline constexpr bool kNaps = std::is_base_of_v<NapWait, Wait>;

template <typename Wait>
inline constexpr bool kBlocks = std::is_base_of_v<BlockWait, Wait>;

template <typename Wait>
inline constexpr bool kPaces = !kBlocks<Wait>;
template <typename Wait>
inline constexpr bool kPaces<Unpaced<Wait>> = false;
}  // namespace internal

}  // namespace acqrel

#endif  // ACQREL_QUEUE_WAIT_H_
