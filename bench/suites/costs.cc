// What the hardware charges for the things that a queue is made of.

#include <array>
#include <atomic>
#include <cstdint>
#include <string>

#include "bench/harness/threads.h"
#include "bench/peers/atomic_ops.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {
namespace {

using Word = std::uint64_t;

const Metric kCost{"cost", "ns", false};

// Nanoseconds a step, in a loop of nothing else.
double time_steps(std::chrono::nanoseconds duration, auto step) {
  constexpr int kRun = 1024;
  double steps = 0;
  const auto start = Clock::now();
  auto now = start;
  for (; now - start < duration; now = Clock::now(), steps += kRun) {
    for (int i = 0; i < kRun; ++i) {
      step();
      arch::compiler_fence();
    }
  }
  return seconds_between(start, now) * 1e9 / steps;
}

template <typename Backend, typename Operation, typename Order>
Sample alone(const Trial& trial) {
  double cost = 0;
  run_threads(trial, 1, [&](std::size_t) {
    alignas(arch::kPadding) static arch::Atomic<Word, Backend> word;
    word.store(0, arch::relaxed);
    cost = time_steps(trial.duration / 16, [] { Operation{}(word, Order{}); });
  });
  return {cost};
}

// An operation is callable only with the orders that suit it.
template <typename Backend, typename Operation>
void add_orders(Comparison& comparison, const std::string& backend) {
  const auto add = [&]<typename Order>([[maybe_unused]] const char* name,
                                       Order) {
    if constexpr (IsMissing<Backend>) {
      comparison.missing.insert(Backend::kPackage);
    } else if constexpr (std::invocable<Operation, arch::Atomic<Word, Backend>&,
                                        Order>) {
      comparison.candidates.push_back({name + (", " + backend), Kind::baseline,
                                       alone<Backend, Operation, Order>});
    }
  };
  add("relaxed", arch::relaxed);
  add("acquire", arch::acquire);
  add("release", arch::release);
  add("acq_rel", arch::acq_rel);
  add("seq_cst", arch::seq_cst);
}

template <typename Operation>
Comparison operation(const std::string& name, Operation) {
  Comparison comparison{
      .name = "costs/" + name, .metrics = {kCost}, .threads = 1};
  add_orders<arch::StdBackend, Operation>(comparison, "std");
  add_orders<arch::BuiltinBackend, Operation>(comparison, "builtin");
  add_orders<arch::AsmBackend, Operation>(comparison, "asm");
  add_orders<AtomicOps, Operation>(comparison, "atomic_ops");
  return comparison;
}

using Cell = std::atomic<Word>;

// Times `own` on one cell while another core does `other` to one `apart` bytes
// on.
Candidate beside(const std::string& name, std::size_t apart, auto own,
                 auto other) {
  return {name, Kind::baseline, [=](const Trial& trial) {
            alignas(4096) std::array<Cell, 512> cells{};
            Cell& stop = cells[256];
            double cost = 0;
            run_threads(trial, 2, [&](std::size_t id) {
              if (id == 0) {
                cost = time_steps(trial.duration / 2, [&] { own(cells[0]); });
                stop = 1;
              }
              while (stop.load(std::memory_order_relaxed) == 0)
                other(cells[apart / sizeof(Word)]);
            });
            return Sample{cost};
          }};
}

Comparison loads_beside() {
  const auto load = [](Cell& cell) { cell.load(std::memory_order_acquire); };
  const auto store = [](Cell& cell) {
    cell.store(1, std::memory_order_release);
  };
  const auto fail_to_swap = [](Cell& cell) {
    Word wrong = 1;
    cell.compare_exchange_strong(wrong, 2);
  };
  return {"costs/load_beside",
          {kCost},
          {beside("nothing", 0, load, [](Cell&) { arch::cpu_relax(); }),
           beside("loads", 0, load, load), beside("stores", 0, load, store),
           beside("failing compare-exchanges", 0, load, fail_to_swap)}};
}

Comparison false_sharing() {
  const auto add = [](Cell& cell) {
    cell.fetch_add(1, std::memory_order_relaxed);
  };
  Comparison comparison{"costs/false_sharing", {kCost}};
  for (const std::size_t apart : {8U, 64U, 128U}) {
    comparison.candidates.push_back(
        beside("fetch_add, " + std::to_string(apart) + " bytes apart", apart,
               add, add));
  }
  return comparison;
}

}  // namespace

// The return type makes a meaningless order a failure to match.
#define ACQREL_OPERATION(name, call)                                  \
  operation(name, [](auto& word, auto order) -> decltype(word.call) { \
    return word.call;                                                 \
  })

void add_costs(Comparisons& comparisons) {
  comparisons.insert(
      comparisons.end(),
      {ACQREL_OPERATION("load", load(order)),
       ACQREL_OPERATION("store", store(1, order)),
       ACQREL_OPERATION("exchange", exchange(1, order)),
       ACQREL_OPERATION("fetch_add", fetch_add(1, order)),
       ACQREL_OPERATION("fetch_sub", fetch_sub(1, order)),
       ACQREL_OPERATION("fetch_and", fetch_and(1, order)),
       ACQREL_OPERATION("fetch_or", fetch_or(1, order)),
       ACQREL_OPERATION("fetch_xor", fetch_xor(1, order)),
       operation("compare_exchange",
                 [](auto& word, auto order) {
                   Word zero = 0;
                   word.compare_exchange_strong(zero, 0, order, arch::relaxed);
                 }),
       operation("fence",
                 []<typename B>(arch::Atomic<Word, B>&,
                                auto order) -> decltype(arch::fence<B>(order)) {
                   arch::fence<B>(order);
                 }),
       loads_beside(), false_sharing()});
}

}  // namespace acqrel::bench
