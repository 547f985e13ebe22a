// An operation from its start to its completion, and a list of them.

#ifndef ACQREL_QUEUE_INTERNAL_ASIO_OPERATION_H_
#define ACQREL_QUEUE_INTERNAL_ASIO_OPERATION_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

#include "acqrel/queue/internal/asio/net.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/internal/waiting/wait_loop.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

class AsyncOperation {
 public:
  struct Deleter {
    void operator()(AsyncOperation* operation) const { operation->destroy(); }
  };
  using Owner = std::unique_ptr<AsyncOperation, Deleter>;

  // Uses the handle. False means that it must wait.
  virtual bool attempt() = 0;
  // Sends the handler its outcome, or `cancelled` if no attempt gave one.
  // `self` is this operation, which is freed first.
  virtual void complete(Owner self) = 0;

 protected:
  explicit AsyncOperation(std::uint64_t id) : id_(id) {}
  ~AsyncOperation() = default;

 private:
  friend class AsyncOperations;

  virtual void destroy() noexcept = 0;

  std::uint64_t id_;
  AsyncOperation* next_ = nullptr;
};

// First in, first out. It owns the operations, and allocates nothing.
class AsyncOperations {
  using Owner = AsyncOperation::Owner;

 public:
  AsyncOperations() = default;
  AsyncOperations(const AsyncOperations&) = delete;
  AsyncOperations& operator=(const AsyncOperations&) = delete;
  ~AsyncOperations() {
    while (!empty()) pop();
  }

  bool empty() const noexcept { return first_ == nullptr; }
  AsyncOperation& front() const noexcept { return *first_; }

  void push(Owner operation) noexcept {
    *end_ = operation.release();
    end_ = &(*end_)->next_;
  }
  Owner pop() noexcept { return unlink(&first_); }

  // Moves the operation with this id to `other`, or all if there is no id.
  void move_to(AsyncOperations& other,
               std::optional<std::uint64_t> id = std::nullopt) noexcept {
    for (AsyncOperation** link = &first_; *link != nullptr;) {
      if (!id) {
        other.push(unlink(link));
      } else if ((*link)->id_ == *id) {
        return other.push(unlink(link));
      } else {
        link = &(*link)->next_;
      }
    }
  }

 private:
  Owner unlink(AsyncOperation** link) noexcept {
    Owner operation(*link);
    *link = std::exchange(operation->next_, nullptr);
    if (*link == nullptr) end_ = link;
    return operation;
  }

  AsyncOperation* first_ = nullptr;
  AsyncOperation** end_ = &first_;
};

// Keeps the result of an attempt, on its way to the handler. A move that threw
// would lose a popped item, so such a one is built on the heap and stays there.
template <typename Outcome>
class KeptOutcome {
  static constexpr bool kMoves = std::is_nothrow_move_constructible_v<Outcome>;

 public:
  void keep(auto&& attempt) {
    if constexpr (kMoves) {
      kept_.emplace(attempt());
    } else {
      // NOLINTNEXTLINE(modernize-make-unique): that would move it.
      kept_.reset(new Outcome(attempt()));
    }
  }
  void reset() noexcept { kept_.reset(); }

  explicit operator bool() const noexcept { return static_cast<bool>(kept_); }
  Outcome& operator*() noexcept { return *kept_; }

 private:
  std::conditional_t<kMoves, std::optional<Outcome>, std::unique_ptr<Outcome>>
      kept_;
};

// A handler with its argument.
template <typename Handler, typename Outcome>
struct Completion {
  using allocator_type = net::associated_allocator_t<Handler>;

  allocator_type get_allocator() const noexcept {
    return net::get_associated_allocator(handler);
  }
  void operator()() { std::move(handler)(std::move(*outcome)); }

  KeptOutcome<Outcome> outcome;
  Handler handler;
};

// `Attempt` makes one try_ call. It lives in memory from the handler's
// allocator, and counts as work for the object's executor and the handler's.
template <typename Attempt, typename Handler>
class HandlerOperation final : public AsyncOperation {
  using Outcome = std::invoke_result_t<Attempt&>;
  using Executor = net::associated_executor_t<Handler, net::any_io_executor>;
  using Allocator =
      typename std::allocator_traits<net::associated_allocator_t<Handler>>::
          template rebind_alloc<HandlerOperation>;
  using Memory = std::allocator_traits<Allocator>;

 public:
  static Owner make(std::uint64_t id, const net::any_io_executor& executor,
                    Attempt&& attempt, Handler&& handler) {
    Allocator allocator(net::get_associated_allocator(handler));
    HandlerOperation* memory = Memory::allocate(allocator, 1);
    const ScopeExit undo([&] {
      if (memory != nullptr) Memory::deallocate(allocator, memory, 1);
    });
    Owner made(::new (static_cast<void*>(memory)) HandlerOperation(
        id, executor, std::move(attempt), std::move(handler)));
    memory = nullptr;
    return made;
  }

  bool attempt() override {
    outcome_.keep(attempt_);
    if (would_block(*outcome_)) outcome_.reset();
    return static_cast<bool>(outcome_);
  }

  void complete(Owner self) override {
    if (!outcome_) outcome_.keep([] { return Outcome(Status::cancelled); });
    const auto work = std::move(handlers_work_);
    Completion<Handler, Outcome> completion{std::move(outcome_),
                                            std::move(handler_)};
    static_cast<HandlerOperation*>(self.release())
        ->deallocate(completion.handler);
    net::dispatch(work.get_executor(), std::move(completion));
  }

 private:
  HandlerOperation(std::uint64_t id, const net::any_io_executor& executor,
                   Attempt&& attempt, Handler&& handler)
      : AsyncOperation(id),
        attempt_(std::move(attempt)),
        objects_work_(executor),
        handlers_work_(net::get_associated_executor(handler, executor)),
        handler_(std::move(handler)) {}

  void destroy() noexcept override {
    const Handler handler = std::move(handler_);
    deallocate(handler);
  }

  // The handler has been moved out, since it may own the memory.
  void deallocate(const Handler& handler) noexcept {
    Allocator allocator(net::get_associated_allocator(handler));
    this->~HandlerOperation();
    Memory::deallocate(allocator, this, 1);
  }

  Attempt attempt_;
  net::executor_work_guard<net::any_io_executor> objects_work_;
  net::executor_work_guard<Executor> handlers_work_;
  Handler handler_;
  KeptOutcome<Outcome> outcome_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_ASIO_OPERATION_H_
