// An event that changes between its two ways of not losing a wake-up: disarmed,
// with a heavy fence, and armed, with none.

#include "acqrel/queue/internal/waiting/sleeper.h"
#include "tests/model/scenarios/scenario.h"

namespace acqrel::model {
namespace {

using internal::Scope;

// A number that only grows. No sleep has a limit, so a lost wake-up is a
// deadlock.
struct Published {
  explicit Published(Scope scope)
      : words(scope, internal::Wakes::all), listeners(scope) {}

  internal::EventCount<Backend> event() { return {words, listeners}; }

  void publish(int number) {
    value.store(number, arch::relaxed);
    event().notify();
  }

  void await(int number) {
    for (internal::Sleeper<Backend> sleeper(event());;) {
      sleeper.arm();
      if (value.load(arch::relaxed) >= number) return;
      sleeper.sleep(std::chrono::nanoseconds::max());
    }
  }

  // What release 1a1e439 does in a segment.

  void publish_as_before(int number) {
    value.store(number, arch::relaxed);
    Machine::light_fence();
    for (std::uint32_t state = words.state.load(arch::relaxed);
         state % 2 != 0;) {
      if (words.state.compare_exchange_strong(state, state + 1, arch::relaxed,
                                              arch::relaxed)) {
        Machine::wake(words.state, 2);
        return;
      }
    }
  }

  void await_as_before(int number) {
    for (;;) {
      const std::uint32_t armed = words.state.fetch_or(1, arch::acq_rel) | 1;
      Machine::heavy_fence();
      if (value.load(arch::relaxed) >= number) return;
      Machine::sleep(words.state, armed, std::chrono::nanoseconds::max());
    }
  }

  using Machine = arch::internal::Machine<Backend>;

  internal::EventWords<Backend> words;
  internal::Listeners<Backend> listeners;
  arch::Atomic<int, Backend> value;
};

// It begins at each distance from being disarmed, and the last of the numbers
// may come before, during or after that.
template <Scope S, int Publishes>
void the_last_notify_is_heard(int notifies_before, auto publish, auto await) {
  Published published(S);
  published.await(0);
  for (int i = 0; i < notifies_before; ++i) published.publish(0);
  in_parallel({[&] {
                 for (int number = 1; number <= Publishes; ++number)
                   (published.*publish)(number);
               },
               [&] { (published.*await)(Publishes); }});
}

template <Scope S, int NotifiesBefore, int Publishes>
void disarming() {
  the_last_notify_is_heard<S, Publishes>(NotifiesBefore, &Published::publish,
                                         &Published::await);
}

void an_earlier_publisher() {
  the_last_notify_is_heard<Scope::system, 2>(0, &Published::publish_as_before,
                                             &Published::await);
}

void an_earlier_sleeper() {
  the_last_notify_is_heard<Scope::system, 3>(0, &Published::publish,
                                             &Published::await_as_before);
}

// The second sleeper may rely on the fence of the first.
template <Scope S, int Publishes>
void two_sleepers() {
  Published published(S);
  in_parallel({[&] {
                 for (int number = 1; number <= Publishes; ++number)
                   published.publish(number);
               },
               [&] { published.await(0); },
               [&] { published.await(Publishes); }});
}

// One publisher may disarm it while the other is on its way.
template <Scope S>
void two_publishers() {
  Published published(S);
  published.await(0);
  in_parallel({[&] {
                 for (int i = 0; i < 3; ++i) published.event().notify();
               },
               [&] { published.publish(1); }, [&] { published.await(1); }});
}

template <Scope S>
Scenarios of_event(const std::string& name) {
  return {name,
          {
              {"stays armed", kExhaustive, disarming<S, 0, 1>},
              {"is about to disarm", preemptions(4), disarming<S, 1, 3>},
              {"is disarmed", preemptions(4), disarming<S, 3, 2>},
              {"two sleepers", preemptions(3), two_sleepers<S, 1>},
              {"two sleepers, seeded", seeded(10'000), two_sleepers<S, 5>},
              {"two publishers", preemptions(2), two_publishers<S>},
          }};
}

const Scenarios kEventOfThreads =
    of_event<Scope::process>("event between threads");
const Scenarios kEventOfProcesses =
    of_event<Scope::system>("event between processes");

const Scenarios kEarlierReleases(
    "event with an earlier release",
    {
        {"that publishes", preemptions(4), an_earlier_publisher},
        {"that sleeps", preemptions(4), an_earlier_sleeper},
    });

}  // namespace
}  // namespace acqrel::model
