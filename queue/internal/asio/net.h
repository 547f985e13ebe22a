// Asio or Boost.Asio, under one name.

#ifndef ACQREL_QUEUE_INTERNAL_ASIO_NET_H_
#define ACQREL_QUEUE_INTERNAL_ASIO_NET_H_

#include <utility>

#if defined(ACQREL_BOOST_ASIO)
#include <boost/asio/compose.hpp>
#include <boost/asio/dispatch.hpp>
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/system_executor.hpp>
#include <boost/asio/version.hpp>
#else
#include <asio/compose.hpp>
#include <asio/dispatch.hpp>
#include <asio/executor_work_guard.hpp>
#include <asio/posix/stream_descriptor.hpp>
#include <asio/post.hpp>
#include <asio/steady_timer.hpp>
#include <asio/system_executor.hpp>
#endif

namespace acqrel::internal {

#if defined(ACQREL_BOOST_ASIO)
namespace net = boost::asio;
using NetError = boost::system::error_code;
#else
namespace net = ::asio;
using NetError = net::error_code;
#endif

// Has the handler's cancellation slot call `cancel`, for every type of
// cancellation. As after a socket's operation, the slot is never cleared: its
// signal may be gone by then.
template <typename Handler, typename Cancel>
void on_cancellation([[maybe_unused]] const Handler& handler,
                     [[maybe_unused]] Cancel cancel) {
#if !defined(ACQREL_BOOST_ASIO) || BOOST_ASIO_VERSION >= 101900
  auto slot = net::get_associated_cancellation_slot(handler);
  if (!slot.is_connected()) return;
  slot.assign([cancel = std::move(cancel)](net::cancellation_type type) {
    if (type != net::cancellation_type::none) cancel();
  });
#endif
}

// Runs a function at once, on whichever of the context's threads has it.
struct InlineExecutor {
  net::execution_context& query(net::execution::context_t) const noexcept {
    return *context;
  }
  // Asio uses this only for a wait that fails at its start.
  auto require(net::execution::blocking_t::never_t never) const {
    return net::require(net::system_executor(), never);
  }
  template <typename Function>
  void execute(Function function) const {
    function();
  }
  bool operator==(const InlineExecutor&) const noexcept = default;

  net::execution_context* context;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_ASIO_NET_H_
