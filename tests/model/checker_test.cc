// The checker itself, on programs whose verdicts are known.

#include <chrono>

#include <gtest/gtest.h>

#include "acqrel/arch/model.h"
#include "acqrel/queue/spsc_queue.h"
#include "tests/litmus/shapes.h"

namespace acqrel::model {
namespace {

using namespace litmus;
using Machine = arch::internal::Machine<Backend>;
using Relaxed = Orders<Backend, relaxed, relaxed>;
using AcqRel = Orders<Backend, release, acquire>;
using SeqCst = Orders<Backend, seq_cst, seq_cst>;
using AcqRelFences = Orders<Backend, relaxed, relaxed, acq_rel>;
using FullFences = Orders<Backend, relaxed, relaxed, seq_cst>;

template <typename Program>
bool shows_weak_outcome() {
  const auto scenario = [] {
    Program program;
    std::vector<std::function<void()>> threads;
    threads.reserve(Program::kThreads);
    for (std::size_t id = 0; id < Program::kThreads; ++id) {
      threads.emplace_back([&program, id] { program.run(id); });
    }
    in_parallel(threads);
    expect(program.seen != Program::kWeak);
  };
  const Verdict verdict = check(scenario, kExhaustive);
  return verdict.interleaving.find("expect() failed") != std::string::npos;
}

// The settings under which the weak outcome shows.
template <template <typename> typename Program>
std::string shown_by() {
  return std::string(shows_weak_outcome<Program<Relaxed>>() ? "relaxed " : "") +
         (shows_weak_outcome<Program<AcqRel>>() ? "acq_rel " : "") +
         (shows_weak_outcome<Program<AcqRelFences>>() ? "acq_rel_fences "
                                                      : "") +
         (shows_weak_outcome<Program<SeqCst>>() ? "seq_cst " : "") +
         (shows_weak_outcome<Program<FullFences>>() ? "full_fences " : "");
}

template <typename O>
using Continued = ReleaseSequence<O, true>;
template <typename O>
using Broken = ReleaseSequence<O, false>;

TEST(Shapes, NeedingAcquireAndRelease) {
  EXPECT_EQ(shown_by<MessagePassing>(), "relaxed ");
  EXPECT_EQ(shown_by<WriteToReadCausality>(), "relaxed ");
  EXPECT_EQ(shown_by<Continued>(), "relaxed ");
}

TEST(Shapes, NeedingSeqCst) {
  EXPECT_EQ(shown_by<StoreBuffering>(), "relaxed acq_rel acq_rel_fences ");
  EXPECT_EQ(shown_by<StoreForwarding>(), "relaxed acq_rel acq_rel_fences ");
  EXPECT_EQ(shown_by<Iriw>(), "relaxed acq_rel acq_rel_fences ");
}

TEST(Shapes, CoherenceNeedsNothing) { EXPECT_EQ(shown_by<Coherence>(), ""); }

TEST(Shapes, AStoreEndsAReleaseSequence) {
  EXPECT_TRUE(shows_weak_outcome<Broken<AcqRel>>());
  EXPECT_TRUE(shows_weak_outcome<Broken<AcqRelFences>>());
}

// C++ allows it when relaxed. This pins the blind spot that the docs state.
TEST(Shapes, LoadBufferingNeverShows) {
  EXPECT_EQ(shown_by<LoadBuffering>(), "");
}

TEST(Shapes, ARelaxedSpinLockLosesCounts) {
  EXPECT_TRUE(shows_weak_outcome<SpinLockedCounter<Relaxed>>());
  EXPECT_FALSE(shows_weak_outcome<SpinLockedCounter<AcqRel>>());
}

template <bool FirstIsHeavy, bool SecondIsHeavy>
struct AsymmetricStoreBuffering : StoreBuffering<Relaxed> {
  void run(std::size_t id) {
    Relaxed::store(id == 0 ? x : y, 1);
    if (id == 0 ? FirstIsHeavy : SecondIsHeavy) {
      Machine::heavy_fence();
    } else {
      Machine::light_fence();
    }
    seen[id] = Relaxed::load(id == 0 ? y : x);
  }
};

TEST(Seam, ALightFenceNeedsAHeavyPartner) {
  EXPECT_TRUE((shows_weak_outcome<AsymmetricStoreBuffering<false, false>>()));
  EXPECT_FALSE((shows_weak_outcome<AsymmetricStoreBuffering<false, true>>()));
  EXPECT_FALSE((shows_weak_outcome<AsymmetricStoreBuffering<true, true>>()));
}

TEST(Seam, CopiesRaceExactlyWhereTheyOverlap) {
  for (const std::size_t offset : {2U, 3U}) {
    const auto scenario = [offset] {
      std::array<char, 8> text{};
      in_parallel({[&] { Machine::will_write(text.data(), 3); },
                   [&] { Machine::will_read(&text[offset], 2); }});
    };
    EXPECT_EQ(check(scenario, kExhaustive).failure,
              offset == 2 ? "DATA RACE" : "");
  }
}

TEST(Seam, FreeingRacesWithUse) {
  const auto scenario = [] {
    void* const block = ::operator new(8, std::align_val_t{8});
    in_parallel({[&] { Machine::free(block, 8, 8); },
                 [&] { Machine::will_read(block, 1); }});
  };
  EXPECT_NE(check(scenario, kExhaustive).failure, "");
}

TEST(Seam, ALostWakeUpIsADeadlock) {
  const auto scenario = [] {
    Machine::Futex word;
    in_parallel(
        {[&] { Machine::sleep(word, 0, std::chrono::nanoseconds::max()); },
         [&] { Machine::wake(word, 1); }});
  };
  EXPECT_EQ(check(scenario, kExhaustive).failure, "DEADLOCK");
}

TEST(Seam, AFailureShowsTheLibrarysLines) {
  const auto scenario = [] {
    SpscQueue<int, SpinWait, Backend> queue(1);
    in_parallel({[&] { queue.producer().push(1); },
                 [&] { expect(!queue.consumer().try_pop()); }});
  };
  EXPECT_TRUE(testing::internal::RE::PartialMatch(
      check(scenario, kExhaustive).interleaving,
      "thread 0  queue/internal/spsc/ring.h:[0-9]+  store release of 1 "));
}

}  // namespace
}  // namespace acqrel::model
