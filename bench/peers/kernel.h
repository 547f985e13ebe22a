// Pipes and Unix sockets.

#ifndef ACQREL_BENCH_PEERS_KERNEL_H_
#define ACQREL_BENCH_PEERS_KERNEL_H_

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cstddef>
#include <span>

#include "bench/harness/threads.h"
#include "bench/workloads/channel.h"

namespace acqrel::bench {

// Descriptors to read from and to write to.
struct Ends : std::array<int, 2> {
  Ends() : array{-1, -1} {}
  Ends(const Ends&) = delete;
  ~Ends() {
    for (const int end : *this) close(end);
  }
};

class Pipe {
 public:
  explicit Pipe(std::size_t capacity) {
    if (pipe(ends_.data()) != 0) fail("cannot make a pipe");
    fcntl(ends_[1], F_SETPIPE_SZ, static_cast<int>(capacity));
  }

  auto writer() {
    return [this](std::span<const std::byte> bytes) {
      return moved(write(ends_[1], bytes.data(), bytes.size()));
    };
  }
  auto reader() {
    return [this](std::span<std::byte> room) {
      return moved(read(ends_[0], room.data(), room.size()));
    };
  }

 private:
  static std::size_t moved(ssize_t count) {
    if (count <= 0) fail("a pipe failed");
    return static_cast<std::size_t>(count);
  }

  Ends ends_;
};

// A channel. Its receiver either sleeps in the kernel, or polls.
template <typename T, bool Polls>
class UnixSocket {
 public:
  using value_type = T;

  explicit UnixSocket(std::size_t /*capacity*/) {
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends_.data()) != 0)
      fail("cannot make a socket");
    const int bytes = 1 << 22;
    setsockopt(ends_[1], SOL_SOCKET, SO_SNDBUF, &bytes, sizeof(bytes));
  }

  auto sender() {
    return [this](const T& item) {
      if (send(ends_[1], &item, sizeof(T), 0) != sizeof(T))
        fail("a socket failed");
    };
  }
  auto receiver() {
    return [this](auto use) {
      T item;
      // Each item went in whole, so it comes out whole.
      while (recv(ends_[0], &item, sizeof(T), Polls ? MSG_DONTWAIT : 0) !=
             sizeof(T)) {
      }
      use(item);
    };
  }

 private:
  Ends ends_;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_PEERS_KERNEL_H_
