// Any number of threads on one core, which change places at random before each
// atomic step, and a count of what their caches would have to do.

#ifndef ACQREL_TESTS_COUNTS_SIMULATION_H_
#define ACQREL_TESTS_COUNTS_SIMULATION_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <random>
#include <vector>

#include <ucontext.h>

#include "acqrel/arch/cpu.h"

namespace acqrel::counts {

struct Counts {
  double updates = 0;  // Read-modify-writes, whether they succeed or not.
  double transfers =
      0;               // Accesses that need a line from another thread's cache.
  double retries = 0;  // Compare-exchanges and calls that failed.
};

class Simulation {
 public:
  static inline Simulation* current = nullptr;

  explicit Simulation(unsigned seed) : random_(seed) { current = this; }
  ~Simulation() { current = nullptr; }

  // Runs body(0) to body(count - 1), of up to 64, to their ends.
  void run(std::size_t count, const std::function<void(std::size_t)>& body) {
    constexpr std::size_t kStack = 65536;
    stacks_.resize(count * kStack);
    threads_.resize(count);
    body_ = &body;
    for (std::size_t id = 0; id < count; ++id) {
      getcontext(&threads_[id]);
      threads_[id].uc_stack = {&stacks_[id * kStack], 0, kStack};
      threads_[id].uc_link = &scheduler_;
      makecontext(&threads_[id], [] { current->run_chosen(); }, 0);
      unfinished_.push_back(id);
    }
    while (!unfinished_.empty()) {
      chosen_ = unfinished_[random_() % unfinished_.size()];
      swapcontext(&scheduler_, &threads_[chosen_]);
    }
  }

  void step() {
    if (!unfinished_.empty()) swapcontext(&threads_[chosen_], &scheduler_);
  }

  // A cache keeps a line until another writes to it.
  void access(const void* first, std::size_t size, bool writes) {
    if (unfinished_.empty()) return;
    const std::uint64_t self = std::uint64_t{1} << chosen_;
    for (std::uintptr_t line = line_of(first); line <= line_of(first, size - 1);
         ++line) {
      std::uint64_t& holders = holders_[line];
      if ((holders & ~self) != 0 && (writes || (holders & self) == 0))
        ++counts.transfers;
      holders = writes ? self : holders | self;
    }
  }

  Counts counts;

 private:
  static std::uintptr_t line_of(const void* first, std::size_t offset = 0) {
    return (reinterpret_cast<std::uintptr_t>(first) + offset) /
           arch::kCacheLine;
  }
  void run_chosen() {
    (*body_)(chosen_);
    std::erase(unfinished_, chosen_);
  }

  std::mt19937 random_;
  const std::function<void(std::size_t)>* body_ = nullptr;
  std::vector<std::byte> stacks_;
  std::vector<ucontext_t> threads_;
  std::vector<std::size_t> unfinished_;
  std::size_t chosen_ = 0;
  ucontext_t scheduler_{};
  std::map<std::uintptr_t, std::uint64_t>
      holders_;  // For each line, a bit a thread.
};

}  // namespace acqrel::counts

#endif  // ACQREL_TESTS_COUNTS_SIMULATION_H_
