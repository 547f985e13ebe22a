// Runs the two-thread shapes on real cores and prints what came out. A
// forbidden outcome fails; an allowed one is only reported. LITMUS_RUNS sets
// the runs.

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include <gtest/gtest-spi.h>
#include <gtest/gtest.h>

#include "tests/litmus/shapes.h"
#include "tests/support/backends.h"
#include "tests/support/threads.h"

namespace acqrel::litmus {
namespace {

using Histogram = std::map<Outcome, std::uint64_t>;

constexpr std::size_t kBatch = 1000;

std::uint64_t runs() {
  const char* const text = std::getenv("LITMUS_RUNS");
  if (text == nullptr) return 50'000;
  char* end = nullptr;
  const std::int64_t count = std::strtoll(text, &end, 10);
  if (count > 0 && *end == '\0') return static_cast<std::uint64_t>(count);
  ADD_FAILURE() << "LITMUS_RUNS=" << text << " is not a positive whole number";
  return 0;
}

// Starts both threads on an instance together, give or take a random moment.
class alignas(arch::kPadding) StartingLine {
 public:
  void meet(std::size_t instance, std::minstd_rand& random) {
    const auto delay = random() % 256;
    ++arrived_;
    for (int spin = 0; arrived_ < 2 * (instance + 1); ++spin) {
      if (spin > 2000) std::this_thread::yield();
    }
    for (auto step = delay; step != 0; --step) arch::compiler_fence();
  }

 private:
  std::atomic<std::size_t> arrived_ = 0;
};

template <typename Program>
Histogram observe() {
  Histogram histogram;
  for (std::uint64_t done = 0, wanted = runs(); done < wanted; done += kBatch) {
    std::vector<Program> instances(kBatch);
    StartingLine line;
    test::in_parallel(2, [&](std::size_t id) {
      std::minstd_rand random(done + id + 1);
      for (std::size_t instance = 0; instance < kBatch; ++instance) {
        line.meet(instance, random);
        instances[instance].run(id);
      }
    });
    for (const Program& instance : instances) ++histogram[instance.seen];
  }
  return histogram;
}

enum Weak : bool { kForbidden, kAllowed };

template <typename Program>
void report(const char* title, Weak weak) {
  const Histogram histogram = observe<Program>();
  const bool seen = histogram.contains(Program::kWeak);
  std::printf("  %s: the weak outcome is %s, and was %s\n", title,
              weak ? "allowed" : "forbidden", seen ? "SEEN" : "not seen");
  for (const auto& [outcome, count] : histogram) {
    std::printf("    %d %d %d %d %12s%s\n", outcome[0], outcome[1], outcome[2],
                outcome[3], std::to_string(count).c_str(),
                outcome == Program::kWeak ? "  weak" : "");
  }
  EXPECT_TRUE(weak == kAllowed || !seen) << title;
}

template <typename Backend>
class Litmus : public testing::Test {};
TYPED_TEST_SUITE(Litmus, test::Backends);

template <typename B>
using Relaxed = Orders<B, relaxed, relaxed>;
template <typename B>
using AcqRel = Orders<B, release, acquire>;
template <typename B>
using SeqCst = Orders<B, seq_cst, seq_cst>;
template <typename B>
using Fenced = Orders<B, relaxed, relaxed, seq_cst>;

TYPED_TEST(Litmus, StoreBuffering) {
  report<StoreBuffering<AcqRel<TypeParam>>>("release/acquire", kAllowed);
  report<StoreBuffering<SeqCst<TypeParam>>>("seq_cst", kForbidden);
  report<StoreBuffering<Fenced<TypeParam>>>("seq_cst fence", kForbidden);
}

TYPED_TEST(Litmus, StoreForwarding) {
  report<StoreForwarding<AcqRel<TypeParam>>>("release/acquire", kAllowed);
  report<StoreForwarding<SeqCst<TypeParam>>>("seq_cst", kForbidden);
}

TYPED_TEST(Litmus, MessagePassing) {
  report<MessagePassing<Relaxed<TypeParam>>>("relaxed", kAllowed);
  report<MessagePassing<AcqRel<TypeParam>>>("release/acquire", kForbidden);
}

TYPED_TEST(Litmus, SpinLockedCounter) {
  report<SpinLockedCounter<Relaxed<TypeParam>>>("relaxed", kAllowed);
  report<SpinLockedCounter<AcqRel<TypeParam>>>("release/acquire", kForbidden);
}

struct AlwaysWeak : StoreBuffering<SeqCst<arch::StdBackend>> {
  void run(std::size_t) {}
};

TEST(Harness, AForbiddenOutcomeFails) {
  EXPECT_NONFATAL_FAILURE(report<AlwaysWeak>("planted", kForbidden), "planted");
}

}  // namespace
}  // namespace acqrel::litmus
