// Tells a set which members have news. That costs a system call only while the
// set is armed.
//
// Each id has a bit in a tree of words, so the set finds it without looking at
// the others. Raising is wait-free: a thread that stalls hides no other's news.

#ifndef ACQREL_QUEUE_INTERNAL_WAIT_SET_SIGNAL_H_
#define ACQREL_QUEUE_INTERNAL_WAIT_SET_SIGNAL_H_

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <deque>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel::internal {

template <typename Backend>
class Signal {
  using Machine = arch::internal::Machine<Backend>;
  using Word = arch::Atomic<std::uint64_t, Backend>;

  static constexpr std::size_t kBits = 64;
  // One word of the top level stands for 262,144 ids.
  static constexpr std::size_t kLevels = 3;

 public:
  // Raises the signal for one id, from any thread.
  class Source {
   public:
    Source(Signal& signal, std::size_t id) : signal_(&signal), id_(id) {
      for (std::size_t level = 0; level < kLevels; ++level) {
        auto& words = signal.levels_[level];
        id /= kBits;
        while (words.size() <= id) words.emplace_back();
        path_[level] = &words[id];
      }
    }

    void raise() const noexcept {
      std::size_t index = id_;
      for (Word* word : path_) {
        // Publishes the bit below, or the news. Pairs with take_word().
        word->fetch_or(std::uint64_t{1} << index % kBits, arch::release);
        index /= kBits;
      }
      signal_->raise();
    }

   private:
    Signal* signal_;
    std::size_t id_;
    std::array<Word*, kLevels> path_{};
  };

  Signal() {
    if (descriptor_.fd() < 0)
      system_failure("acqrel: cannot make a descriptor to wait on");
  }

  const auto& descriptor() const noexcept { return descriptor_; }

  // From any thread.
  void raise() noexcept {
    // Publishes the top level. Pairs with take().
    if ((state_.fetch_or(kRaised, arch::release) & kArmed) != 0)
      descriptor_.signal();
  }

  // If it has been raised, disarms it and calls `visit` with each id that was.
  void take(auto visit) {
    if ((state_.load(arch::relaxed) & kRaised) == 0) [[likely]]
      return;
    // Pairs with raise(). The result is used, because on Arm a swap into the
    // zero register acquires nothing, and older versions of Clang emit one.
    if (state_.exchange(0, arch::acquire) == 0) return;
    for (std::size_t index = 0; index < levels_.back().size(); ++index)
      take_word(kLevels - 1, index, visit);
  }

  // Makes the descriptor unreadable until the next raise(), unless one has
  // come.
  bool try_arm() noexcept {
    descriptor_.drain();
    if ((state_.fetch_or(kArmed, arch::relaxed) & kRaised) == 0) return true;
    descriptor_.signal();
    return false;
  }

 private:
  static constexpr std::uint32_t kRaised = 1;
  static constexpr std::uint32_t kArmed = 2;

  void take_word(std::size_t level, std::size_t index, auto& visit) {
    Word& word = levels_[level][index];
    if (word.load(arch::relaxed) == 0) return;
    // Pairs with Source::raise().
    std::uint64_t bits = word.exchange(0, arch::acquire);
    for (; bits != 0; bits &= bits - 1) {
      const std::size_t below =
          index * kBits + static_cast<std::size_t>(std::countr_zero(bits));
      if (level == 0) {
        visit(below);
      } else {
        take_word(level - 1, below, visit);
      }
    }
  }

  arch::Atomic<std::uint32_t, Backend> state_ = kArmed;
  std::array<std::deque<Word>, kLevels> levels_;  // Words never move.
  typename Machine::Descriptor descriptor_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_SIGNAL_H_
