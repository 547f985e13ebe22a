// The operations of one Async object, whatever its handle.
//
// Only run() uses the handle, on the object's executor. It finishes at most one
// operation, and calls the handler in the same step. So handlers keep their
// order, and a cancellation on that executor cannot come between a pop and its
// handler. The lock is for an executor that has several threads and no strand.

#ifndef ACQREL_QUEUE_INTERNAL_ASIO_OBJECT_H_
#define ACQREL_QUEUE_INTERNAL_ASIO_OBJECT_H_

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/asio/net.h"
#include "acqrel/queue/internal/asio/operation.h"
#include "acqrel/queue/internal/asio/service.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/internal/wait_set/shared_member.h"

namespace acqrel::internal {

class AsyncObject final : public AsyncService::Waiter {
  using Backend = arch::StdBackend;

 public:
  explicit AsyncObject(net::any_io_executor executor)
      : executor_(std::move(executor)) {}

  const net::any_io_executor& executor() const noexcept { return executor_; }

  // The handle must stay where it is until close().
  template <typename H>
  void open(H& handle) {
    auto& base = HandleAccess::of(handle);
    using P = HandleProbe<std::remove_reference_t<decltype(base)>>;
    const P probe(base);
    require(static_cast<bool>(executor_), "acqrel: an Async needs an executor");
    service_ = &net::use_service<AsyncService>(
        net::query(executor_, net::execution::context));
    const void* line = this;
    if (std::remove_reference_t<decltype(probe.side())>::kTraits.competes)
      line = &probe.event().listeners();
    member_ = std::make_unique<MemberFor<Backend, P>>(
        probe, service_->add(*this, line));
  }

  // After this nothing uses the handle, and every operation is cancelled.
  void close() {
    const std::lock_guard lock(mutex_);
    cancel_locked(std::nullopt);
    detach();
  }

  template <typename Attempt, typename Handler>
  void start(Attempt attempt, Handler handler) {
    const std::uint64_t id = next_id_.fetch_add(1, arch::relaxed);
    on_cancellation(handler, [object = weak_from_this(), id] {
      if (const auto alive = object.lock())
        static_cast<AsyncObject&>(*alive).cancel(id);
    });
    enqueue(HandlerOperation<Attempt, Handler>::make(
        id, executor_, std::move(attempt), std::move(handler)));
  }

  // One operation, or all that have started.
  void cancel(std::optional<std::uint64_t> id = std::nullopt) {
    const std::lock_guard lock(mutex_);
    cancel_locked(id);
  }

  // For an attempt.
  bool is_ready() { return member_->is_ready(Pause::never); }

 private:
  void enqueue(AsyncOperation::Owner operation) {
    const std::lock_guard lock(mutex_);
    // A handler that starts an operation may go on to wait for it.
    end_completion();
    if (!has_operations() && !completer_) schedule();
    if (service_ == nullptr) return cancelled_.push(std::move(operation));
    pending_.push(std::move(operation));
  }

  void cancel_locked(std::optional<std::uint64_t> id) {
    if (pending_.empty()) return;
    pending_.move_to(cancelled_, id);
    if (pending_.empty()) leave();
    if (!cancelled_.empty() && !completer_) schedule();
  }

  void schedule() override {
    // Relaxed: the news is under a lock, which run() takes after it resets
    // this.
    if (is_scheduled_.exchange(1, arch::relaxed) != 0) return;
    bool is_posted = false;
    const ScopeExit undo([&] {
      if (!is_posted) is_scheduled_.store(0, arch::relaxed);
    });
    net::post(executor_, [object = shared_from_this()] {
      static_cast<AsyncObject&>(*object).run();
    });
    is_posted = true;
  }

  void abandon() override {
    AsyncOperations dropped;  // After the lock: a handler may own the object.
    const std::lock_guard lock(mutex_);
    if (!pending_.empty()) leave();
    cancelled_.move_to(dropped);
    pending_.move_to(dropped);
    detach();
  }

  // An exception from the handle or the handler ends only that operation.
  void run() {
    is_scheduled_.store(0, arch::relaxed);
    bool has_finished_one = false;
    const ScopeExit go_on([&] {
      if (!has_finished_one) return;
      const std::lock_guard lock(mutex_);
      end_completion();
    });
    AsyncOperation::Owner operation;
    const auto finish = [&](AsyncOperations& list) {
      operation = list.pop();
      completer_ = std::this_thread::get_id();
      has_finished_one = true;
    };
    {
      const std::lock_guard lock(mutex_);
      if (completer_ || !has_operations()) return;
      if (!cancelled_.empty()) {
        finish(cancelled_);
      } else {
        member_->disarm();
        if (!service_->take_turn(*this)) return;
        bool must_wait = false;
        const ScopeExit end_turn([&] {
          if (must_wait) return;
          finish(pending_);
          leave();
        });
        must_wait = !pending_.front().attempt();
        if (must_wait) return park();
      }
    }
    AsyncOperation& finished = *operation;
    finished.complete(std::move(operation));
  }

  void end_completion() {
    if (completer_ != std::this_thread::get_id()) return;
    completer_.reset();
    if (has_operations()) schedule();
  }

  void park() {
    const bool needs_fence = member_->arm();
    const bool is_fenced = !needs_fence || Member<Backend>::fence();
    if (needs_fence && is_fenced) member_->note_fence();
    if (member_->try_park()) return service_->park(*this, is_fenced);
    member_->disarm();
    service_->retry(*this);
  }

  void leave() {
    member_->disarm();
    service_->leave(*this);
  }

  void detach() {
    member_ = nullptr;
    if (service_ != nullptr) std::exchange(service_, nullptr)->remove(*this);
  }

  bool has_operations() const noexcept {
    return !pending_.empty() || !cancelled_.empty();
  }

  const net::any_io_executor executor_;
  arch::Atomic<std::uint64_t, Backend> next_id_;
  arch::Atomic<std::uint32_t, Backend> is_scheduled_;

  std::mutex mutex_;
  AsyncService* service_ = nullptr;  // Null once it or the object has ended.
  std::unique_ptr<Member<Backend>> member_;
  AsyncOperations pending_;
  AsyncOperations cancelled_;
  // The thread that is calling a handler. The next operation waits for it.
  std::optional<std::thread::id> completer_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_ASIO_OBJECT_H_
