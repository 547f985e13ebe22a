// A descriptor that is readable from a signal() until the next drain().

#ifndef ACQREL_ARCH_INTERNAL_EVENT_FD_H_
#define ACQREL_ARCH_INTERNAL_EVENT_FD_H_

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstdint>
#include <ctime>
#include <utility>

namespace acqrel::arch::internal {

class EventFd {
 public:
  // On failure fd() is negative, and errno says why. It keeps clear of the
  // standard streams' numbers, which a daemon closes and replaces.
  EventFd() noexcept : fd_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
    if (fd_ >= 0 && fd_ <= STDERR_FILENO)
      ::close(
          std::exchange(fd_, ::fcntl(fd_, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)));
  }
  EventFd(const EventFd&) = delete;
  EventFd& operator=(const EventFd&) = delete;
  ~EventFd() {
    if (fd_ >= 0) ::close(fd_);
  }

  int fd() const noexcept { return fd_; }
  void signal() const noexcept { transfer(SYS_write); }
  void drain() const noexcept { transfer(SYS_read); }

  // Until it is readable, for at most `limit`. May return early.
  void sleep(std::chrono::nanoseconds limit) const {
    const std::int64_t nanoseconds =
        std::min<std::chrono::nanoseconds>(limit, std::chrono::hours(24))
            .count();
    ::timespec timeout{};
    timeout.tv_sec = static_cast<std::int32_t>(nanoseconds / 1'000'000'000);
    timeout.tv_nsec = static_cast<std::int32_t>(nanoseconds % 1'000'000'000);
    pollfd readable{fd_, POLLIN, 0};
    ::ppoll(&readable, 1,
            limit == std::chrono::nanoseconds::max() ? nullptr : &timeout,
            nullptr);
  }

 private:
  // The C library's read() and write() would be cancellation points.
  void transfer(int call) const noexcept {
    const int callers_errno = errno;
    std::uint64_t count = 1;
    ::syscall(call, fd_, &count, sizeof(count));
    errno = callers_errno;
  }

  int fd_;
};

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_EVENT_FD_H_
