// Which calls enter the kernel or take a page fault. Each test runs in a child,
// where a filter counts the system calls of one thread.

#include <signal.h>
#include <sys/resource.h>

#include <array>
#include <atomic>
#include <chrono>
#include <functional>
#include <optional>
#include <thread>

#include <gtest/gtest.h>
#include <link.h>

#include "acqrel/queue/memory.h"
#include "acqrel/queue/wait_set.h"
#include "tests/shared/structures.h"
#include "tests/support/descriptors.h"
#include "tests/support/filters.h"
#include "tests/support/processes.h"
#include "tests/support/threads.h"

namespace acqrel::test {
namespace {

using namespace std::chrono_literals;

struct KernelCost {
  std::int64_t system_calls;
  std::int64_t page_faults;
};

// A forked child maps its code only as it runs it.
void map_code() {
  const auto touch = [](dl_phdr_info* file, std::size_t, void*) {
    for (const auto& part : std::span(file->dlpi_phdr, file->dlpi_phnum)) {
      if (part.p_type != PT_LOAD || (part.p_flags & PF_W) != 0) continue;
      const std::uintptr_t first = file->dlpi_addr + part.p_vaddr;
      for (std::uintptr_t at = first; at < first + part.p_memsz;
           at = (at | 4095) + 1) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr)
        const auto* const page = reinterpret_cast<volatile char*>(at);
        [[maybe_unused]] const char byte = *page;
      }
    }
    return 0;
  };
  dl_iterate_phdr(touch, nullptr);
}

// What `body` costs a new thread. Its system calls are counted, and not made.
// `warm_up` comes first, so that the stack has its pages.
KernelCost cost_of(const std::function<void()>& warm_up,
                   const std::function<void()>& body) {
  static std::atomic<std::int64_t> trapped;
  std::atomic<bool> done = false;
  KernelCost cost{};
  signal(SIGSYS, [](int) { ++trapped; });
  std::thread([&] {
    map_code();
    warm_up();
    trap_all_but(
        {SYS_getrusage, SYS_rt_sigreturn, SYS_exit, SYS_clock_gettime});
    rusage before{}, after{};
    trapped = 0;  // In a forked child, this store may itself fault.
    getrusage(RUSAGE_THREAD, &before);
    body();
    getrusage(RUSAGE_THREAD, &after);
    cost = {trapped, after.ru_minflt + after.ru_majflt - before.ru_minflt -
                         before.ru_majflt};
    done = true;
    syscall(SYS_exit, 0);
  }).detach();
  while (!done) std::this_thread::sleep_for(1ms);
  return cost;
}

void run_in_child(const std::function<void()>& body) {
  EXPECT_EQ(Child(body).wait(), 0);
}

using Frame = std::array<float, 256>;
constexpr std::size_t kFrames = 1024;

// Pushes at intervals that let a consumer fall asleep, and on past a full ring.
void play(auto& out, std::size_t frames) {
  static Frame frame;
  for (std::size_t count = 0; count < frames; ++count) {
    const auto due =
        std::chrono::steady_clock::now() + (count < 100 ? 700us : 0us);
    while (std::chrono::steady_clock::now() < due) {
    }
    if constexpr (requires { out.try_push_no_alloc(frame); }) {
      (void)out.try_push_no_alloc(frame);
    } else if constexpr (requires { out.abandon(); }) {
      (void)out.try_push(std::as_bytes(std::span(frame)));
    } else {
      (void)out.try_push(frame);
    }
  }
}

// The consumer waits for the first frames, and then lets the ring fill.
KernelCost cost_of_playing(auto out, auto warm, auto make_consumer) {
  std::thread([in = make_consumer()]() mutable {
    for (int count = 0; count < 50; ++count) receive(in);
    pause();
  }).detach();
  return cost_of([&] { play(warm, 3 * kFrames); },
                 [&] { play(out, 3 * kFrames); });
}

template <typename Q, typename... Args>
KernelCost cost_on_heap(Args... args) {
  static Q queue(args...), warm(args...);  // The child never destroys them.
  if constexpr (requires { queue.reserve(1); })
    queue.reserve(kFrames), warm.reserve(kFrames);
  return cost_of_playing(queue.producer(), warm.producer(),
                         [] { return reader_of(queue); });
}

void expect_free(const std::function<KernelCost()>& measure) {
  run_in_child([&] {
    forbid({SYS_membarrier});
    const KernelCost cost = measure();
    EXPECT_EQ(cost.system_calls, 0);
    EXPECT_EQ(cost.page_faults, 0);
  });
}

TEST(RealTimeProducer, TheCountersCanCount) {
  run_in_child([] {
    const KernelCost cost = cost_of([] {}, [] { syscall(SYS_getppid); });
    EXPECT_EQ(cost.system_calls, 1);
    static SpscQueue<Frame> queue(64 * kFrames);
    auto out = queue.producer();
    EXPECT_GT(cost_of([] {}, [&] { play(out, 64 * kFrames); }).page_faults, 10);
  });
}

TEST(RealTimeProducer, CostsNothingOnTheHeap) {
  auto* const memory = resident_memory();
  expect_free(
      [&] { return cost_on_heap<SpscQueue<Frame, NapWait>>(kFrames, memory); });
  expect_free(
      [&] { return cost_on_heap<MpmcQueue<Frame, NapWait>>(kFrames, memory); });
  expect_free(
      [&] { return cost_on_heap<UnboundedQueue<Frame, NapWait>>(memory); });
  expect_free(
      [&] { return cost_on_heap<Broadcast<Frame, NapWait>>(kFrames, memory); });
  expect_free([&] {
    return cost_on_heap<LockFreeQueue<Frame, NapWait>>(kFrames, memory);
  });
  expect_free([&] {
    return cost_on_heap<LockFreeStack<Frame, NapWait>>(kFrames, memory);
  });
  expect_free([&] {
    return cost_on_heap<MultiBroadcast<Frame, NapWait>>(kFrames, memory);
  });
  expect_free([&] {
    return cost_on_heap<LossyBroadcastQueue<Frame, NapWait>>(kFrames, memory);
  });
  expect_free([&] {
    return cost_on_heap<MpscRecordQueue<NapWait>>(kFrames * sizeof(Frame),
                                                  memory);
  });
}

// The segment is made before the fork, so the producer has yet to map its
// pages.
template <typename Q, typename ConsumersQ>
void expect_free_between_processes() {
  const Name name, other;
  const auto shared = Shared<Q>::create(name, kFrames).value();
  const auto warm = Shared<Q>::create(other, kFrames).value();
  Child consumer([&] {
    auto in = Shared<ConsumersQ>::open(name)->consumer().value();
    for (int count = 0; count < 50; ++count) in.pop();
  });
  expect_free([&] {
    auto out = shared.producer().value();
    auto warm_out = warm.producer().value();
    return cost_of([&] { play(warm_out, 3 * kFrames); },
                   [&] { play(out, 3 * kFrames); });
  });
  EXPECT_EQ(consumer.wait(), 0);
}

TEST(RealTimeProducer, CostsNothingBetweenProcesses) {
  expect_free_between_processes<SpscQueue<Frame, NapWait>,
                                SpscQueue<Frame, NapWait>>();
  expect_free_between_processes<MpmcQueue<Frame, NapWait>,
                                MpmcQueue<Frame, SleepWait>>();
}

bool was_fenced_unregistered = false;

// It runs before the library registers, so the kernel treats it as gVisor does
// a forked child.
[[gnu::constructor(101)]] void fence_before_main() {
  was_fenced_unregistered =
      arch::internal::fence_all_threads(internal::Scope::process);
}

TEST(Membarrier, AProcessThatIsNotRegisteredRegisters) {
  EXPECT_EQ(was_fenced_unregistered,
            arch::internal::register_for_fences(internal::Scope::process));
}

TEST(WaitSetCalls, AProducerMakesOneOnlyWhenTheSetIsArmed) {
  run_in_child([] {
    SpscQueue<int> idle(8), busy(8);
    auto idle_in = idle.consumer(), busy_in = busy.consumer();
    auto out = idle.producer();
    const auto push_twice = [&] { out.push(1), out.push(2); };
    WaitSet set;
    set.add(idle_in), set.add(busy_in);
    EXPECT_EQ(set.try_wait(), Status::empty);
    busy.producer().push(1);
    EXPECT_TRUE(set.try_wait());
    EXPECT_EQ(cost_of([] {}, push_twice).system_calls, 0);
    while (set.try_wait()) (void)idle_in.try_pop(), (void)busy_in.try_pop();
    EXPECT_EQ(cost_of([] {}, push_twice).system_calls, 1);
  });
}

TEST(WaitSetCalls, WithoutMembarrierTheDescriptorTicks) {
  run_in_child([] {
    refuse({SYS_membarrier}, EPERM);
    SpscQueue<int> queue(1);
    auto in = queue.consumer();
    WaitSet set;
    set.add(in);
    for (int tick = 0; tick < 3; ++tick) {
      EXPECT_EQ(set.try_wait(), Status::empty);
      EXPECT_TRUE(is_readable(set.fd(), -1));
    }
    const std::jthread sender(
        [&] { let_waiters_settle(), queue.producer().push(1); });
    EXPECT_TRUE(set.wait() && in.try_pop());
  });
}

TEST(WaitSetCalls, ADaemonOrAChildCannotDisturbIt) {
  run_in_child([] {
    close(STDIN_FILENO);
    const Name name;
    const auto shared = create_shared<SpscQueue<int>>(name);
    auto in = shared.consumer().value();
    std::optional<WaitSet> set(std::in_place);
    EXPECT_GT(set->fd(), STDERR_FILENO);
    set->add(in);
    EXPECT_EQ(set->try_wait(), Status::empty);
    run_in_child([&] {
      EXPECT_THROW((void)set->try_wait(), UsageError);
      set.reset();
    });
    shared.producer()->push(1);
    EXPECT_TRUE(set->wait());
    refuse({SYS_eventfd2}, EMFILE);
    EXPECT_THROW(WaitSet(), std::system_error);
  });
}

}  // namespace
}  // namespace acqrel::test
