// A thread that does for a set the waiting that no descriptor can do.

#ifndef ACQREL_QUEUE_INTERNAL_WAIT_SET_HELPER_THREAD_H_
#define ACQREL_QUEUE_INTERNAL_WAIT_SET_HELPER_THREAD_H_

#include <pthread.h>
#include <signal.h>
#include <unistd.h>

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>

#include "acqrel/queue/internal/storage/scope_exit.h"

namespace acqrel::internal {

class HelperThread {
 public:
  // After each start() it calls `step`, which sleeps briefly, until that
  // returns true.
  explicit HelperThread(std::function<bool()> step) {
    // The program's signals are for its own threads.
    sigset_t all, callers;
    ::sigfillset(&all);
    ::pthread_sigmask(SIG_SETMASK, &all, &callers);
    const ScopeExit restore(
        [&] { ::pthread_sigmask(SIG_SETMASK, &callers, nullptr); });
    state_->thread = std::thread([&state = *state_, step = std::move(step)] {
      for (std::unique_lock lock(state.mutex); !state.is_ending;) {
        if (!state.is_started) {
          state.changed.wait(lock);
          continue;
        }
        state.is_started = false;
        lock.unlock();
        const bool is_done = step();
        lock.lock();
        state.is_started = state.is_started || !is_done;
      }
    });
  }
  ~HelperThread() {
    end([] {});
  }

  void start() { set(state_->is_started); }

  // `interrupt` cuts a step's sleep short.
  void end(auto interrupt) {
    // A forked child has no such thread, and its mutex may be held for ever.
    // NOLINTNEXTLINE(bugprone-unused-return-value)
    if (::getpid() != process_) static_cast<void>(state_.release());
    if (state_ == nullptr) return;
    set(state_->is_ending);
    interrupt();
    state_->thread.join();
    state_ = nullptr;
  }

 private:
  struct State {
    std::mutex mutex;
    std::condition_variable changed;
    bool is_started = false;
    bool is_ending = false;
    std::thread thread;
  };

  void set(bool& flag) {
    std::unique_lock lock(state_->mutex);
    flag = true;
    lock.unlock();
    state_->changed.notify_one();
  }

  std::unique_ptr<State> state_ = std::make_unique<State>();
  pid_t process_ = ::getpid();
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_HELPER_THREAD_H_
