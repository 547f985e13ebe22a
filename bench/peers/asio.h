// Asio's post(), as a way to hand items to an event loop.

#ifndef ACQREL_BENCH_PEERS_ASIO_H_
#define ACQREL_BENCH_PEERS_ASIO_H_

#include <cstdint>
#include <functional>

#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) && __has_include(<asio/post.hpp>)
#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/post.hpp>

namespace acqrel::bench {

class AsioPost {
 public:
  auto sender() {
    return [this](std::uint64_t item) {
      asio::post(context_, [this, item] { use_(item); });
    };
  }
  void finish() { work_.reset(); }
  void receive_all(auto use) {
    use_ = use;
    context_.run();
  }

 private:
  asio::io_context context_{/*concurrency_hint=*/1};
  asio::executor_work_guard<asio::io_context::executor_type> work_{
      context_.get_executor()};
  std::function<void(std::uint64_t)> use_;
};

}  // namespace acqrel::bench
#else
namespace acqrel::bench {

using AsioPost = Missing<"libasio-dev">;

}  // namespace acqrel::bench
#endif

#endif  // ACQREL_BENCH_PEERS_ASIO_H_
