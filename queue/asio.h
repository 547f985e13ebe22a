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
// As with a socket, use each from one thread or strand at a time. Its
// operations run on its own executor, in the order in which they started.

#ifndef ACQREL_QUEUE_ASIO_H_
#define ACQREL_QUEUE_ASIO_H_

#include "acqrel/arch/internal/push_macros.h"

#include <memory>
#include <type_traits>
#include <utility>

#include "acqrel/queue/internal/asio/object.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait_set.h"

namespace acqrel {

template <typename Handle>
class Async {
  static_assert(internal::AnyHandle<Handle>,
                "an Async needs a producer, consumer or subscriber");
  using Object = internal::AsyncObject;
  using DefaultToken =
      internal::net::default_completion_token_t<internal::net::any_io_executor>;

 public:
  using executor_type = internal::net::any_io_executor;

  Async(const executor_type& executor, Handle handle)
      : state_(std::make_unique<State>(executor, std::move(handle))) {
    state_->object->open(state_->handle);
  }
  Async(Async&&) noexcept = default;
  Async& operator=(Async&&) noexcept = default;

  Handle& operator*() const { return state().handle; }
  Handle* operator->() const { return &**this; }
  executor_type get_executor() const { return state().object->executor(); }

  template <typename Token = DefaultToken>
  auto async_pop(Token&& token = Token()) {
    return initiate<Token>(token,
                           [handle = &**this] { return handle->try_pop(); });
  }

  // The operation owns the item, and destroys it if it is refused.
  template <typename Token = DefaultToken, typename H = Handle>
  auto async_push(typename H::value_type item, Token&& token = Token()) {
    using T = typename H::value_type;
    return initiate<Token>(token, Push<T>{&**this, internal::pass<T, T>(item)});
  }

  template <typename Token = DefaultToken>
  auto async_wait(Token&& token = Token()) {
    return initiate<Token>(token,
                           [object = state().object.get()]() -> Result<void> {
                             if (object->is_ready()) return {};
                             return Status::empty;
                           });
  }

  void cancel() { state().object->cancel(); }

 private:
  // Operations keep `object` alive, but the handle ends with the Async.
  struct State {
    State(const executor_type& executor, Handle&& its_handle)
        : handle(std::move(its_handle)),
          object(std::make_shared<Object>(executor)) {}
    ~State() { object->close(); }

    Handle handle;
    std::shared_ptr<Object> object;
  };

  template <typename T>
  struct Push {
    auto operator()() { return handle->try_push(std::move(item)); }

    Handle* handle;
    T item;
  };

  // A token such as `deferred` calls it later, or never.
  struct Initiation {
    using executor_type = Async::executor_type;

    executor_type get_executor() const noexcept { return object->executor(); }

    template <typename Handler, typename Attempt>
    void operator()(Handler&& handler, Attempt&& attempt) const {
      object->start(std::forward<Attempt>(attempt),
                    std::forward<Handler>(handler));
    }

    std::shared_ptr<Object> object;
  };

  State& state() const {
    internal::require(state_ != nullptr, internal::kMovedFrom);
    return *state_;
  }

  template <typename Token, typename Attempt>
  auto initiate(Token& token, Attempt attempt) {
    return internal::net::async_initiate<Token,
                                         void(std::invoke_result_t<Attempt&>)>(
        Initiation{state().object}, token, std::move(attempt));
  }

  std::unique_ptr<State> state_;
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_ASIO_H_
