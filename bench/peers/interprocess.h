// Boost.Interprocess's message_queue, as a channel.

#ifndef ACQREL_BENCH_PEERS_INTERPROCESS_H_
#define ACQREL_BENCH_PEERS_INTERPROCESS_H_

#include <unistd.h>

#include <cstddef>
#include <string>

#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) && \
    __has_include(<boost/interprocess/ipc/message_queue.hpp>)
#include <boost/interprocess/ipc/message_queue.hpp>

namespace acqrel::bench {

template <typename T>
class MessageQueue {
  using Queue = boost::interprocess::message_queue;

 public:
  using value_type = T;

  explicit MessageQueue(std::size_t capacity)
      : queue_(boost::interprocess::create_only, name().c_str(), capacity,
               sizeof(T)) {
    Queue::remove(name().c_str());
  }

  auto sender() {
    return [this](const T& item) { queue_.send(&item, sizeof(T), 0); };
  }
  auto receiver() {
    return [this](auto use) {
      T item{};
      std::size_t size = 0;
      unsigned priority = 0;
      queue_.receive(&item, sizeof(T), size, priority);
      use(item);
    };
  }

 private:
  static std::string name() {
    return "acqrel-bench-peer-" + std::to_string(getpid());
  }

  Queue queue_;
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
template <typename>
using MessageQueue = Missing<"libboost-dev">;
}

#endif

#endif  // ACQREL_BENCH_PEERS_INTERPROCESS_H_
