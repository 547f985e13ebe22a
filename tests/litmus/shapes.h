// The classic shapes, for real cores and for the model checker alike.
//
// Each has kThreads threads that leave what they read in `seen`, and one
// outcome, kWeak, that no interleaving of their steps would give.

#ifndef ACQREL_TESTS_LITMUS_SHAPES_H_
#define ACQREL_TESTS_LITMUS_SHAPES_H_

#include <array>
#include <cstddef>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"

namespace acqrel::litmus {

using enum arch::MemoryOrder;
using Outcome = std::array<int, 4>;

// The orders of a shape's stores and loads, and of the fence between a thread's
// steps. A relaxed fence is none.
template <typename B, arch::MemoryOrder Store, arch::MemoryOrder Load,
          arch::MemoryOrder Fence = relaxed>
struct Orders {
  using Backend = B;
  struct alignas(arch::kPadding) Cell : arch::Atomic<int, B> {};

  static void store(Cell& cell, int value) {
    cell.store(value, arch::Order<Store>{});
  }
  static int load(const Cell& cell) { return cell.load(arch::Order<Load>{}); }
  static int exchange(Cell& cell, int value) {
    return cell.exchange(value, arch::Order<Load>{});
  }
  static void fence() {
    if constexpr (Fence != relaxed) arch::fence<B>(arch::Order<Fence>{});
  }
};

template <typename O>
struct Shape {
  typename O::Cell x, y;
  alignas(arch::kPadding) Outcome seen{};
};

// Each thread's load overtakes its own store.
template <typename O>
struct StoreBuffering : Shape<O> {
  static constexpr std::size_t kThreads = 2;
  static constexpr Outcome kWeak{0, 0};

  void run(std::size_t id) {
    O::store(id == 0 ? this->x : this->y, 1);
    O::fence();
    this->seen[id] = O::load(id == 0 ? this->y : this->x);
  }
};

// Each thread sees its own store before the other does.
template <typename O>
struct StoreForwarding : Shape<O> {
  static constexpr std::size_t kThreads = 2;
  static constexpr Outcome kWeak{1, 0, 1, 0};

  void run(std::size_t id) {
    O::store(id == 0 ? this->x : this->y, 1);
    const int own = O::load(id == 0 ? this->x : this->y);
    O::fence();
    this->seen[2 * id + 1] = O::load(id == 0 ? this->y : this->x);
    this->seen[2 * id] = own;
  }
};

// The flag `y` arrives before the data `x`.
template <typename O>
struct MessagePassing : Shape<O> {
  static constexpr std::size_t kThreads = 2;
  static constexpr Outcome kWeak{1, 0};

  void run(std::size_t id) {
    if (id == 0) {
      this->x.store(1, arch::relaxed);
      O::fence();
      O::store(this->y, 1);
    } else {
      const int flag = O::load(this->y);
      O::fence();
      this->seen = {flag, this->x.load(arch::relaxed)};
    }
  }
};

// Each thread's store overtakes its own load.
template <typename O>
struct LoadBuffering : Shape<O> {
  static constexpr std::size_t kThreads = 2;
  static constexpr Outcome kWeak{1, 1};

  void run(std::size_t id) {
    this->seen[id] = O::load(id == 0 ? this->x : this->y);
    O::fence();
    O::store(id == 0 ? this->y : this->x, 1);
  }
};

// Each thread's second store overtakes its first, so both first stores are the
// last. Only a checker that sees the final values can use it.
template <typename O>
struct TwoPlusTwoWrites : Shape<O> {
  static constexpr std::size_t kThreads = 2;
  static constexpr Outcome kWeak{1, 1};
  void run(std::size_t id) {
    O::store(id == 0 ? this->x : this->y, 1);
    O::fence();
    O::store(id == 0 ? this->y : this->x, 2);
  }
  Outcome final_values() const {
    return {this->x.load(arch::relaxed), this->y.load(arch::relaxed)};
  }
};

// Two loads see one location go back in time.
template <typename O>
struct Coherence : Shape<O> {
  static constexpr std::size_t kThreads = 2;
  static constexpr Outcome kWeak{1, 0};

  void run(std::size_t id) {
    if (id == 0) return O::store(this->x, 1);
    this->seen[0] = O::load(this->x);
    O::fence();
    this->seen[1] = O::load(this->x);
  }
};

// News of a store, passed on by a second thread, arrives before the store.
template <typename O>
struct WriteToReadCausality : Shape<O> {
  static constexpr std::size_t kThreads = 3;
  static constexpr Outcome kWeak{1, 1, 0};

  void run(std::size_t id) {
    if (id == 0) return O::store(this->x, 1);
    this->seen[id - 1] = O::load(id == 1 ? this->x : this->y);
    O::fence();
    if (id == 1) return O::store(this->y, 1);
    this->seen[2] = O::load(this->x);
  }
};

// Two readers see two independent stores in opposite orders.
template <typename O>
struct Iriw : Shape<O> {
  static constexpr std::size_t kThreads = 4;
  static constexpr Outcome kWeak{1, 0, 1, 0};

  void run(std::size_t id) {
    auto& first = id % 2 == 0 ? this->x : this->y;
    if (id >= 2) return O::store(first, 1);
    this->seen[2 * id] = O::load(first);
    O::fence();
    this->seen[2 * id + 1] = O::load(id == 0 ? this->y : this->x);
  }
};

// Message passing in which a third thread bumps the flag, relaxed. An update
// carries the release on; a load and a store do not.
template <typename O, bool ByUpdate>
struct ReleaseSequence : MessagePassing<O> {
  static constexpr std::size_t kThreads = 3;
  static constexpr Outcome kWeak{2, 0};

  void run(std::size_t id) {
    if (id < 2) return MessagePassing<O>::run(id);
    if (ByUpdate) {
      this->y.fetch_add(1, arch::relaxed);
    } else {
      this->y.store(this->y.load(arch::relaxed) + 1, arch::relaxed);
    }
  }
};

// Two threads add one to a counter under the spin lock `x`, and a count is
// lost. The counter is a relaxed load and store, so the program stays defined.
template <typename O>
struct SpinLockedCounter : Shape<O> {
  static constexpr std::size_t kThreads = 2;
  static constexpr Outcome kWeak{1, 1};

  void run(std::size_t id) {
    while (O::exchange(this->x, 1) != 0) {
      arch::internal::Machine<typename O::Backend>::relax();
    }
    const int count = this->y.load(arch::relaxed) + 1;
    this->y.store(count, arch::relaxed);
    O::store(this->x, 0);
    this->seen[id] = count;
  }
};

}  // namespace acqrel::litmus

#endif  // ACQREL_TESTS_LITMUS_SHAPES_H_
