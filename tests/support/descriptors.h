// Looking at a descriptor as an event loop would.

#ifndef ACQREL_TESTS_SUPPORT_DESCRIPTORS_H_
#define ACQREL_TESTS_SUPPORT_DESCRIPTORS_H_

#include <poll.h>

namespace acqrel::test {

// Waits for up to `milliseconds`, or for ever if that is negative.
inline bool is_readable(int fd, int milliseconds = 0) {
  pollfd wanted{fd, POLLIN, 0};
  return poll(&wanted, 1, milliseconds) == 1;
}

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SUPPORT_DESCRIPTORS_H_
