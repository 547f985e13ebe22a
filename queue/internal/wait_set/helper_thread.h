// A thread that does for a set the waiting that no descriptor can do.
//
// It shares no lock with its owner, and takes on a real-time owner's priority
// and CPUs. So no thread of lower priority can hold the owner up through it.

#ifndef ACQREL_QUEUE_INTERNAL_WAIT_SET_HELPER_THREAD_H_
#define ACQREL_QUEUE_INTERNAL_WAIT_SET_HELPER_THREAD_H_

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <unistd.h>

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <thread>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/storage/scope_exit.h"

namespace acqrel::internal {

using arch::internal::is_real_time_thread;

// Passes a job, and the data that it uses, to a helper and back.
template <typename Backend>
class Handoff {
  using Machine = arch::internal::Machine<Backend>;
  static constexpr auto kScope = arch::internal::Scope::process;

 public:
  // For the owner. Pairs with finish(): after true, the data is the owner's.
  bool is_idle() const noexcept { return state_.load(arch::acquire) == 0; }
  void start() noexcept {
    state_.fetch_or(kStarted, arch::release);  // Pairs with wait_for_job().
    Machine::wake(state_, 1, kScope);
  }
  void end() noexcept {
    state_.fetch_or(kEnded, arch::relaxed);
    Machine::wake(state_, 1, kScope);
  }

  // For the helper. False after end().
  bool wait_for_job() noexcept {
    for (;;) {
      // Pairs with start(): the data is now the helper's.
      const std::uint32_t state = state_.load(arch::acquire);
      if (state != 0) return state == kStarted;
      Machine::sleep(state_, 0, std::chrono::nanoseconds::max(), kScope);
    }
  }
  // Within a job. end() cuts it short.
  void nap(std::chrono::nanoseconds limit) const noexcept {
    Machine::sleep(state_, kStarted, limit, kScope);
  }
  // Pairs with is_idle().
  void finish() noexcept { state_.fetch_and(~kStarted, arch::release); }

 private:
  static constexpr std::uint32_t kStarted = 1;
  static constexpr std::uint32_t kEnded = 2;

  arch::Atomic<std::uint32_t, Backend> state_;
};

class HelperThread {
 public:
  // After each start() it calls `step`, which sleeps briefly, until that
  // returns true. Then it becomes idle, and calls `report`.
  HelperThread(std::function<bool(const HelperThread&)> step,
               std::function<void()> report) {
    // The program's signals are for its own threads.
    sigset_t all, callers;
    ::sigfillset(&all);
    ::pthread_sigmask(SIG_SETMASK, &all, &callers);
    const ScopeExit restore(
        [&] { ::pthread_sigmask(SIG_SETMASK, &callers, nullptr); });
    thread_ = std::make_unique<std::thread>(
        [this, step = std::move(step), report = std::move(report)] {
          while (handoff_.wait_for_job()) {
            if (!step(*this)) continue;
            handoff_.finish();
            report();
          }
        });
  }
  ~HelperThread() {
    end([] {});
  }

  bool is_idle() const noexcept { return handoff_.is_idle(); }
  void nap(std::chrono::nanoseconds limit) const { handoff_.nap(limit); }

  void start() {
    lend_priority();
    handoff_.start();
  }

  // `interrupt` cuts a step's sleep short.
  void end(auto interrupt) {
    // A forked child has no such thread.
    // NOLINTNEXTLINE(bugprone-unused-return-value)
    if (::getpid() != process_) static_cast<void>(thread_.release());
    if (thread_ == nullptr) return;
    lend_priority();
    handoff_.end();
    interrupt();
    thread_->join();
    thread_ = nullptr;
  }

 private:
  // The kernel may refuse, so an owner must also look for itself.
  void lend_priority() const noexcept {
    if (!is_real_time_thread()) return;
    sched_param priority{};
    ::sched_getparam(0, &priority);
    ::pthread_setschedparam(thread_->native_handle(), SCHED_FIFO, &priority);
    cpu_set_t cpus;
    if (::sched_getaffinity(0, sizeof(cpus), &cpus) == 0)
      ::pthread_setaffinity_np(thread_->native_handle(), sizeof(cpus), &cpus);
  }

  Handoff<arch::StdBackend> handoff_;
  pid_t process_ = ::getpid();
  std::unique_ptr<std::thread> thread_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_HELPER_THREAD_H_
