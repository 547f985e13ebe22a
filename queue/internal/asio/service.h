// What the Async objects of one execution context share: one descriptor, by
// which their peers wake them, and the order in which they get their turns.
//
// Objects that compete for the same items or slots wait in one line. Only the
// first uses its handle, so none starves and an item wakes only one. A peer
// just raises the signal: it takes no lock and allocates nothing.

#ifndef ACQREL_QUEUE_INTERNAL_ASIO_SERVICE_H_
#define ACQREL_QUEUE_INTERNAL_ASIO_SERVICE_H_

#include <fcntl.h>
#include <unistd.h>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <utility>
#include <vector>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/asio/net.h"
#include "acqrel/queue/internal/wait_set/id_table.h"
#include "acqrel/queue/internal/wait_set/signal.h"
#include "acqrel/queue/internal/waiting/event_count.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel::internal {

class AsyncService final : public net::execution_context::service {
  struct Line;

 public:
  using key_type = AsyncService;
  using Source = Signal<arch::StdBackend>::Source;

  static inline net::execution_context::id id;

  // An object, as the service sees it. The fields are under the service's lock.
  class Waiter : public std::enable_shared_from_this<Waiter> {
   public:
    // Has its executor call take_turn() soon. It must take no lock.
    virtual void schedule() = 0;
    // The context is ending. It must call remove(), and destroy its handlers.
    virtual void abandon() = 0;

   protected:
    ~Waiter() = default;

   private:
    friend AsyncService;

    std::size_t id_ = 0;
    Line* line_ = nullptr;
    std::list<Waiter*> outside_{this};  // Holds its node while out of line.
    std::list<Waiter*>::iterator node_ = outside_.begin();
    bool is_parked_ = false;
    bool is_called_ = false;  // And has not come yet.
    bool was_skipped_ = false;
  };

  explicit AsyncService(net::execution_context& context)
      : service(context),
        readable_(InlineExecutor{&context}, signal_.descriptor().fd()) {}
  ~AsyncService() override { readable_.release(); }  // The signal closes it.

  // Waiters that give the same `name` share a line.
  Source add(Waiter& waiter, const void* name) {
    const std::lock_guard lock(mutex_);
    Line& line = lines_.try_emplace(name, name, context()).first->second;
    waiter.id_ = waiters_.add(&waiter);
    waiter.line_ = &line;
    ++line.users;
    ++waiter_count_;
    return Source(signal_, waiter.id_);
  }

  // It must be out of line.
  void remove(Waiter& waiter) {
    const std::lock_guard lock(mutex_);
    Line* const line = std::exchange(waiter.line_, nullptr);
    if (line == nullptr) return;
    waiters_.remove(waiter.id_);
    --waiter_count_;
    if (--line->users == 0) lines_.erase(lines_.find(line->name));
  }

  // Joins the line. After true it must park(), retry() or leave(). After false
  // it will be called.
  bool take_turn(Waiter& waiter) {
    const std::lock_guard lock(mutex_);
    Line& line = *waiter.line_;
    waiter.is_called_ = false;
    unpark(waiter);
    if (std::exchange(waiter.was_skipped_, false)) {
      line.waiters.splice(line.waiters.begin(), waiter.outside_);
    } else {
      line.waiters.splice(line.waiters.end(), waiter.outside_);
    }
    watch(line);
    return line.waiters.front() == &waiter;
  }

  // It is called when its source is raised. If that is not sure to happen, it
  // is also called after a nap.
  void park(Waiter& waiter, bool is_sure) {
    const std::lock_guard lock(mutex_);
    if (!std::exchange(waiter.is_parked_, true)) ++parked_;
    listen();
    waiter.line_->naps = !is_sure;
    watch(*waiter.line_);
  }

  // It keeps its turn, but lets its executor do other work first.
  void retry(Waiter& waiter) {
    const std::lock_guard lock(mutex_);
    call(waiter);
  }

  void leave(Waiter& waiter) {
    const std::lock_guard lock(mutex_);
    waiter.was_skipped_ = false;
    step_out(waiter);
  }

 private:
  // How long a line waits for a waiter whose strand is busy with other work,
  // and how long a nap is. It is long beside a handler, and short to a person.
  static constexpr std::chrono::nanoseconds kPatience = kUnfencedNap;

  struct Line {
    Line(const void* its_name, net::execution_context& context)
        : name(its_name), timer(InlineExecutor{&context}) {}

    const void* name;
    std::size_t users = 0;
    std::list<Waiter*> waiters;
    std::uint64_t calls = 0;
    bool naps = false;
    bool is_timing = false;
    net::steady_timer::rebind_executor<InlineExecutor>::other timer;
  };

  void shutdown() override {
    std::vector<std::shared_ptr<Waiter>> all;
    for (std::size_t index = 0; all.size() < waiter_count_; ++index) {
      if (Waiter** waiter = waiters_.find(index))
        all.push_back((*waiter)->shared_from_this());
    }
    for (const auto& waiter : all) waiter->abandon();
  }

  // A child must not take its parent's wake-ups.
  void notify_fork(net::execution_context::fork_event event) override {
    if (event != net::execution_context::fork_child) return;
    const int fd = readable_.release();
    const arch::internal::Machine<arch::StdBackend>::Descriptor own;
    if (::dup3(own.fd(), fd, O_CLOEXEC) < 0)
      system_failure("acqrel: cannot make a descriptor to wait on");
    readable_.assign(fd);
    own.signal();
  }

  void call(Waiter& waiter) {
    unpark(waiter);
    if (!std::exchange(waiter.is_called_, true)) ++waiter.line_->calls;
    waiter.schedule();
    watch(*waiter.line_);
  }

  void step_out(Waiter& waiter) {
    unpark(waiter);
    if (!waiter.outside_.empty()) return;
    Line& line = *waiter.line_;
    const bool was_first = line.waiters.front() == &waiter;
    waiter.outside_.splice(waiter.outside_.end(), line.waiters, waiter.node_);
    if (line.waiters.empty()) {
      line.naps = false;
      if (std::exchange(line.is_timing, false)) line.timer.cancel();
    } else if (was_first) {
      call(*line.waiters.front());
    }
  }

  // A wait that nobody needs would keep the context's run() from returning.
  void unpark(Waiter& waiter) {
    if (!std::exchange(waiter.is_parked_, false)) return;
    if (--parked_ == 0 && is_listening_) readable_.cancel();
  }

  void listen() {
    if (parked_ == 0 || is_listening_) return;
    readable_.async_wait(net::posix::descriptor_base::wait_read,
                         [this](NetError) { call_the_woken(); });
    is_listening_ = true;
  }

  void call_the_woken() {
    const std::lock_guard lock(mutex_);
    is_listening_ = false;
    signal_.take([this](std::size_t index) {
      Waiter** const waiter = waiters_.find(index);
      if (waiter != nullptr && (*waiter)->outside_.empty()) call(**waiter);
    });
    signal_.try_arm();  // If it fails, the descriptor stays readable.
    listen();
  }

  static bool is_held_up(const Line& line) {
    return line.waiters.size() > 1 && line.waiters.front()->is_called_;
  }

  void watch(Line& line) {
    if (line.is_timing || !(line.naps || is_held_up(line))) return;
    line.timer.expires_after(kPatience);
    line.timer.async_wait(
        [this, name = line.name, calls = line.calls](NetError error) {
          if (!error) time_out(name, calls);
        });
    line.is_timing = true;
  }

  void time_out(const void* name, std::uint64_t calls) {
    const std::lock_guard lock(mutex_);
    const auto found = lines_.find(name);
    if (found == lines_.end() || found->second.waiters.empty()) return;
    Line& line = found->second;
    Waiter& first = *line.waiters.front();
    line.is_timing = false;
    if (is_held_up(line) && line.calls == calls) {
      first.was_skipped_ = true;  // It gets its place back when it comes.
      step_out(first);
    } else if (std::exchange(line.naps, false)) {
      call(first);
    }
    watch(line);
  }

  std::mutex mutex_;  // Taken after an object's lock.
  Signal<arch::StdBackend> signal_;
  net::posix::basic_stream_descriptor<InlineExecutor> readable_;
  bool is_listening_ = false;
  std::size_t parked_ = 0;
  IdTable<Waiter*> waiters_;
  std::size_t waiter_count_ = 0;
  std::unordered_map<const void*, Line> lines_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_ASIO_SERVICE_H_
