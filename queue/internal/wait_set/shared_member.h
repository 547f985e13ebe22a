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
  explicit SharedMember(P probe, auto&&... member)
      : Member<Backend>(member...), probe_(probe) {}

  ~SharedMember() override {
    helper_.end([this] {
      if (sleeper_) event_.interrupt();
    });
  }

  bool is_ready(Pause pause) override {
    return probe_.look(pause) == Status{} ||
           (probe_.role().is_time_to_watch() && is_ready_after_watch());
  }

  bool arm() override {
    sleeper_.reset();
    if (probe_.role().can_be_woken()) sleeper_.emplace(event_).arm();
    seen_ = progress();
    return false;
  }

  bool try_park() override {
    // A call that is under way can finish with no progress to be seen.
    was_busy_ = probe_.look(Pause::never) == Status::busy || probe_.is_busy();
    if (is_ready_after_watch()) return false;
    helper_.start();
    return true;
  }

  void disarm() noexcept override {}

 private:
  bool is_ready_after_watch() {
    if (probe_.role().watch(probe_.side()))
      return probe_.role().report_death(), true;
    return probe_.look(Pause::never) == Status{};
  }

  std::tuple<Index, std::size_t, bool> progress() const noexcept {
    return {ring_.tail(), ring_.size(), ring_.state().refuses_pushes()};
  }

  bool sleep_once() {
    sleeper_ ? sleeper_->sleep(kWatchInterval)
             : arch::internal::Machine<Backend>::nap(kLongestNap);
    const bool has_news = (sleeper_ && sleeper_->was_notified()) || was_busy_ ||
                          progress() != seen_ || has_deaths_();
    if (has_news) this->wake();
    return has_news;
  }

  P probe_;
  const Ring ring_ = probe_.side().ring();
  const Event event_ = probe_.event();
  // Also keeps the ring mapped.
  const std::function<bool()> has_deaths_ = probe_.role().death_check();

  // The helper's from try_park() until wake().
  std::optional<typename Event::Sleeper> sleeper_;
  std::tuple<Index, std::size_t, bool> seen_;
  bool was_busy_ = false;

  HelperThread helper_{[this] { return sleep_once(); }};
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_SHARED_MEMBER_H_
