// Boehm's experiment: reads a second against reader threads, with rare writes.
// One reader also runs against a write each microsecond.

#include "acqrel/queue/seqlock.h"

#include <pthread.h>

#include <atomic>
#include <thread>

#include "bench/peers/ck.h"
#include "bench/suites/registry.h"
#include "bench/suites/suites.h"
#include "bench/workloads/stream.h"

namespace acqrel::bench {
namespace {

// What a compiler might make of FetchAddReader's update.
struct FullFenceReader {
  [[gnu::always_inline]] static bool read(const auto& cell, auto& snapshot) {
    const std::uint64_t before = cell.begin_read();
    cell.words.read(snapshot);
    arch::fence(arch::seq_cst);
    return before % 2 == 0 && cell.sequence.load(arch::relaxed) == before;
  }
};

template <typename T>
class alignas(arch::kPadding) RwLocked {
 public:
  explicit RwLocked(const T& value) : value_(value) {}

  T load() {
    pthread_rwlock_rdlock(&lock_);
    const T copy = value_;
    pthread_rwlock_unlock(&lock_);
    return copy;
  }
  void store(const T& value) {
    pthread_rwlock_wrlock(&lock_);
    value_ = value;
    pthread_rwlock_unlock(&lock_);
  }

 private:
  pthread_rwlock_t lock_ = PTHREAD_RWLOCK_INITIALIZER;
  T value_;
};

// Returns millions of reads a second.
template <typename Lock>
[[gnu::flatten, gnu::noinline]] double read_for(
    Lock& lock, std::chrono::nanoseconds duration) {
  std::uint64_t reads = 0;
  std::uint64_t errors = 0;
  const auto start = Clock::now();
  auto now = start;
  for (; now - start < duration; now = Clock::now(), reads += kStride) {
    for (std::uint64_t i = 0; i < kStride; ++i) {
      auto value = lock.load();
      errors |= errors_in(value, number_of(value));
    }
  }
  if (errors != 0) fail("a read was torn");
  return static_cast<double>(reads) / seconds_between(start, now) / 1e6;
}

// A writer with a gap of a millisecond sleeps, and so needs no core.
template <typename T, typename Lock>
Sample reads(const Trial& trial, std::size_t readers,
             std::chrono::microseconds gap) {
  const bool sleeps = gap >= std::chrono::milliseconds(1);
  T value;
  fill(value, 0);
  Lock lock(value);
  const std::jthread writer([&](const std::stop_token& stop) {
    pin_this_thread(sleeps ? trial.cpus : std::vector{trial.cpus[readers]});
    for (std::uint64_t number = 1; !stop.stop_requested(); ++number) {
      if (sleeps) std::this_thread::sleep_for(gap);
      for (const auto due = Clock::now() + gap;
           !sleeps && Clock::now() < due;) {
      }
      T next;
      fill(next, number);
      lock.store(next);
    }
  });
  std::atomic<double> total = 0;
  run_threads(trial, readers,
              [&](std::size_t) { total += read_for(lock, trial.duration); });
  return {total};
}

template <typename T>
Comparison readers_of(std::size_t readers, bool writes_often = false) {
  Comparison comparison{
      .name = "seqlock/" +
              (writes_often ? "1M_writes" : std::to_string(readers)) + "/" +
              size_label<T>(),
      .metrics = {{"rate", "million reads a second", true, true,
                   "ns of CPU a read"}},
      .targets = {{named("fence"), named("ck_sequence"), 1,
                   "seqlock reads, ck_sequence"}},
      .threads = readers};
  const Registry registry{
      comparison, [=]<typename Lock>(const Trial& trial) {
        return reads<T, Lock>(
            trial, readers, std::chrono::microseconds(writes_often ? 1 : 1000));
      }};
  add<Seqlock<T>>(registry, "fence", Kind::ours);
  add<Seqlock<T, AcquireReader>>(registry, "acquire", Kind::ours);
  add<Seqlock<T, SeqCstReader>>(registry, "seq_cst", Kind::ours);
  add<Seqlock<T, FetchAddReader>>(registry, "fetch_add", Kind::ours);
  add<Seqlock<T, FullFenceReader>>(registry, "full fence and load",
                                   Kind::baseline);
  add<CkSequence<T>>(registry, "ck_sequence", Kind::peer);
  add<RwLocked<T>>(registry, "pthread_rwlock", Kind::peer);
  if (readers == 2)
    comparison.targets.push_back({named("fence"), named("pthread_rwlock"), 10});
  return comparison;
}

}  // namespace

void add_seqlock(Comparisons& comparisons, std::size_t cpus) {
  comparisons.insert(comparisons.end(), {readers_of<Record<16>>(1, true),
                                         readers_of<Record<64>>(1, true)});
  for (std::size_t readers = 1; readers <= cpus; readers *= 2) {
    comparisons.insert(comparisons.end(), {readers_of<Record<16>>(readers),
                                           readers_of<Record<64>>(readers)});
  }
}

}  // namespace acqrel::bench
