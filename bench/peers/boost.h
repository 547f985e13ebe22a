// Boost.Lockfree.

#ifndef ACQREL_BENCH_PEERS_BOOST_H_
#define ACQREL_BENCH_PEERS_BOOST_H_

#include <cstddef>

#include <boost/lockfree/spsc_queue.hpp>

namespace acqrel::bench {

template <typename T>
struct BoostSpsc {
  using value_type = T;

  explicit BoostSpsc(std::size_t capacity) : queue(capacity) {}
  bool try_push(const T& item) { return queue.push(item); }
  bool try_pop(T& item) { return queue.pop(item); }

  boost::lockfree::spsc_queue<T> queue;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_PEERS_BOOST_H_
