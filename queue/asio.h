// Pops and pushes as Asio operations. It is not part of //queue, and needs Asio
// 1.19 or later. Define ACQREL_BOOST_ASIO for that of Boost 1.74 or later.
//
//   Async handle(executor, std::move(any_handle))
//   handle.async_pop(token)             completes with Result<T>
//   handle.async_push(item, token)      Result<void>
//   handle.async_wait(token)            Result<void>, once it is ready
//   handle.cancel()                     what is pending gets `cancelled`
//   handle->try_pop(), *handle          the handle itself
//   handle.get_executor()
//
// As with a socket, use each from one thread or strand at a time.

#ifndef ACQREL_QUEUE_ASIO_H_
#define ACQREL_QUEUE_ASIO_H_

#include "acqrel/arch/internal/push_macros.h"

#include <cstdint>
#include <memory>
#include <type_traits>
#include <utility>

#if defined(ACQREL_BOOST_ASIO)
#include <boost/asio/compose.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/version.hpp>
#else
#include <asio/compose.hpp>
#include <asio/posix/stream_descriptor.hpp>
#include <asio/post.hpp>
#endif

#include "acqrel/queue/result.h"
#include "acqrel/queue/wait_set.h"

namespace acqrel {

namespace internal {

#if defined(ACQREL_BOOST_ASIO)
namespace net = boost::asio;
using NetError = boost::system::error_code;
#else
namespace net = ::asio;
using NetError = net::error_code;
#endif

template <typename Handle>
struct AsyncState {
  AsyncState(const net::any_io_executor& executor, Handle&& its_handle)
      : handle(std::move(its_handle)), readable(executor, set.fd()) {}
  ~AsyncState() { readable.release(); }  // The set closes it.

  Handle handle;
  WaitSet set;
  net::posix::stream_descriptor readable;
  std::uint64_t cancellations = 0;
};

// Calls `attempt(state)` whenever it could succeed. An item moves only in the
// step that runs the handler, so a cancellation never loses one.
template <typename Handle, typename Attempt>
class AsyncOperation {
  using Outcome = std::invoke_result_t<Attempt&, AsyncState<Handle>&>;

 public:
  AsyncOperation(const std::shared_ptr<AsyncState<Handle>>& state,
                 Attempt attempt)
      : state_(state),
        cancellations_(state->cancellations),
        attempt_(std::move(attempt)) {}

  template <typename Self>
  void operator()(Self& self, NetError error = {}) {
    if (!std::exchange(has_begun_, true)) {
#if !defined(ACQREL_BOOST_ASIO) || BOOST_ASIO_VERSION >= 101900
      self.reset_cancellation_state(net::enable_total_cancellation());
#endif
      // Asio never completes an operation within the call that starts it.
      return net::post(std::move(self));
    }
    auto state = state_.lock();
    bool is_cancelled =
        error || state == nullptr || state->cancellations != cancellations_;
#if !defined(ACQREL_BOOST_ASIO) || BOOST_ASIO_VERSION >= 101900
    is_cancelled |= self.get_cancellation_state().cancelled() !=
                    net::cancellation_type::none;
#endif
    if (is_cancelled) return self.complete(Outcome(Status::cancelled));
    do {
      Outcome outcome = attempt_(*state);
      // The handler may destroy the handle.
      if (!would_block(outcome))
        return state = nullptr, self.complete(std::move(outcome));
    } while (state->set.try_wait());
    state->readable.async_wait(net::posix::descriptor_base::wait_read,
                               std::move(self));
  }

 private:
  std::weak_ptr<AsyncState<Handle>> state_;
  std::uint64_t cancellations_;
  Attempt attempt_;
  bool has_begun_ = false;
};

}  // namespace internal

template <typename Handle>
class Async {
  using State = internal::AsyncState<Handle>;

 public:
  using executor_type = internal::net::any_io_executor;

  Async(const executor_type& executor, Handle handle)
      : state_(std::make_shared<State>(executor, std::move(handle))) {
    state_->set.add(state_->handle);
  }
  Async(Async&&) noexcept = default;
  Async& operator=(Async&&) noexcept = default;

  Handle& operator*() const { return state().handle; }
  Handle* operator->() const { return &**this; }
  executor_type get_executor() const { return state().readable.get_executor(); }

  template <typename Token>
  auto async_pop(Token&& token) {
    return start(std::forward<Token>(token),
                 [](State& state) { return state.handle.try_pop(); });
  }

  // The operation owns the item, and destroys it if it is refused.
  template <typename Token, typename H = Handle>
  auto async_push(typename H::value_type item, Token&& token) {
    return start(std::forward<Token>(token),
                 [item = std::move(item)](State& state) mutable {
                   return state.handle.try_push(std::move(item));
                 });
  }

  template <typename Token>
  auto async_wait(Token&& token) {
    return start(std::forward<Token>(token), [](State& state) {
      return state.set.try_wait() ? Result<void>() : Status::empty;
    });
  }

  void cancel() {
    ++state().cancellations;
    state().readable.cancel();
  }

 private:
  State& state() const {
    internal::require(state_ != nullptr, internal::kMovedFrom);
    return *state_;
  }

  template <typename Token, typename Attempt>
  auto start(Token&& token, Attempt attempt) {
    auto& readable = state().readable;
    return internal::net::async_compose<
        Token, void(std::invoke_result_t<Attempt&, State&>)>(
        internal::AsyncOperation<Handle, Attempt>(state_, std::move(attempt)),
        token, readable);
  }

  std::shared_ptr<State> state_;
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_ASIO_H_
