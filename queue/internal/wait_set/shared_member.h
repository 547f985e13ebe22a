// A set's member whose peers are other processes. They can wake only a futex,
// so a helper thread sleeps on that and passes the news on.
//
// The helper never touches the handle. Between sleeps it looks for a death, and
// for progress that came without a wake-up.

#ifndef ACQREL_QUEUE_INTERNAL_WAIT_SET_SHARED_MEMBER_H_
#define ACQREL_QUEUE_INTERNAL_WAIT_SET_SHARED_MEMBER_H_

#include <cstddef>
#include <functional>
#include <optional>
#include <tuple>
#include <type_traits>

#include "acqrel/queue/internal/wait_set/helper_thread.h"
#include "acqrel/queue/internal/wait_set/member.h"

namespace acqrel::internal {

template <typename Backend, typename P>
class SharedMember final : public Member<Backend> {
  using Event = EventCount<typename P::Backend>;
  using Ring = std::remove_cvref_t<decltype(std::declval<P>().side().ring())>;

 public:
  SharedMember(P probe, typename SharedMember::Source source)
      : Member<Backend>(source), probe_(probe) {}

  ~SharedMember() override {
    helper_.end([this] {
      if (sleeper_) event_.interrupt();
    });
  }

  bool is_ready(Pause pause) override {
    if (!P::kReadsClock) pause = Pause::never;
    return probe_.look(pause) == Status{} ||
           (is_time_to_watch() && is_ready_after_watch());
  }

  Index calls() const noexcept override { return probe_.calls(); }

  bool arm() override {
    // A helper that is still at its last job will report this news too.
    has_new_job_ = helper_.is_idle();
    if (has_new_job_) {
      sleeper_.reset();
      if (probe_.role().can_be_woken()) sleeper_.emplace(event_).arm();
      seen_ = progress();
    }
    return false;
  }

  bool try_park() override {
    // A call that is under way can finish with no progress to be seen.
    const bool is_busy =
        probe_.look(Pause::never) == Status::busy || probe_.is_busy();
    if (is_ready_after_watch()) return false;
    if (has_new_job_) {
      was_busy_ = is_busy;
      helper_.start();
    }
    return true;
  }

  void disarm() noexcept override {}

 private:
  // Enough misses to outweigh the system calls of one watch.
  static constexpr std::size_t kMissesPerWatch = 4096;

  // The count serves where the clock may not be read, or stands still.
  bool is_time_to_watch() noexcept {
    if (++misses_ % kMissesPerWatch == 0) return true;
    if (P::kReadsClock) return probe_.role().is_time_to_watch();
    return probe_.role().reports_death();
  }

  bool is_ready_after_watch() {
    if (!probe_.role().watch(probe_.side()))
      return probe_.look(Pause::never) == Status{};
    probe_.role().report_death();
    return true;
  }

  std::tuple<Index, std::size_t, bool> progress() const noexcept {
    return {ring_.tail(), ring_.size(), ring_.state().refuses_pushes()};
  }

  bool sleep_once(const HelperThread& helper) {
    if (sleeper_) {
      sleeper_->sleep(kWatchInterval);
    } else {
      helper.nap(kLongestNap);
    }
    return (sleeper_ && sleeper_->was_notified()) || was_busy_ ||
           progress() != seen_ || has_deaths_();
  }

  P probe_;
  const Ring ring_ = probe_.side().ring();
  const Event event_ = probe_.event();
  // Also keeps the ring mapped.
  const std::function<bool()> has_deaths_ = probe_.role().death_check();

  std::size_t misses_ = 0;
  bool has_new_job_ = false;

  // The helper's, unless it is idle.
  std::optional<typename Event::Sleeper> sleeper_;
  std::tuple<Index, std::size_t, bool> seen_;
  bool was_busy_ = false;

  HelperThread helper_{
      [this](const HelperThread& helper) { return sleep_once(helper); },
      [this] { this->wake(); }};
};

template <typename Backend, typename P>
using MemberFor = std::conditional_t<P::kShared, SharedMember<Backend, P>,
                                     HeapMember<Backend, P>>;

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_SHARED_MEMBER_H_
