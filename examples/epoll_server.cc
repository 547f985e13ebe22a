// A server thread that waits on a socket and a queue at once. It gives each
// request to a worker, and writes each reply back as it comes.

#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <thread>
#include <utility>

#include "acqrel/queue/channel.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/unbounded_queue.h"
#include "acqrel/queue/wait_set.h"

// The requests' queue grows, so that the server's thread never waits in a push.
using Requests = acqrel::UnboundedQueue<int>;
using Replies = acqrel::SpscQueue<int>;

void square_each(acqrel::Receiver<Requests> in, acqrel::Sender<Replies> out) {
  for (const int request : in) out.push(request * request);
}

void serve(int socket, acqrel::Sender<Requests> requests,
           acqrel::Receiver<Replies> replies) {
  acqrel::WaitSet set;
  set.add(replies);
  const int poller = epoll_create1(EPOLL_CLOEXEC);
  for (const int fd : {socket, set.fd()}) {
    epoll_event readable{.events = EPOLLIN, .data = {.fd = fd}};
    epoll_ctl(poller, EPOLL_CTL_ADD, fd, &readable);
  }
  const auto send_reply = [&](int reply) {
    send(socket, &reply, sizeof(reply), MSG_NOSIGNAL);
  };

  for (epoll_event event{};;) {
    // When this loop ends, the set has armed its descriptor.
    while (set.try_wait()) {
      if (replies.try_consume_all(send_reply) == acqrel::Status::closed) {
        close(poller);
        return;
      }
    }
    if (epoll_wait(poller, &event, 1, -1) != 1 || event.data.fd != socket)
      continue;
    if (int request = 0; recv(socket, &request, sizeof(request), 0) > 0) {
      requests.push(request);
    } else {  // The client has finished. The worker will close the replies.
      epoll_ctl(poller, EPOLL_CTL_DEL, socket, nullptr);
      requests.close();
    }
  }
}

int main() {
  std::array<int, 2> sockets{};
  if (socketpair(AF_UNIX, SOCK_SEQPACKET, 0, sockets.data()) != 0) return 1;
  auto [to_worker, requests] = acqrel::make_channel<Requests>();
  auto [to_server, replies] = acqrel::make_channel<Replies>(64);
  const std::jthread worker(square_each, std::move(requests),
                            std::move(to_server));
  const std::jthread server(serve, sockets[0], std::move(to_worker),
                            std::move(replies));

  int sum = 0;
  for (int request = 1, reply = 0; request <= 100; ++request) {
    send(sockets[1], &request, sizeof(request), 0);
    if (recv(sockets[1], &reply, sizeof(reply), 0) > 0) sum += reply;
  }
  close(sockets[1]);
  std::printf("sum of squares %d\n", sum);
  return sum == 338'350 ? 0 : 1;
}
