// Atomic<T> and fences, with explicit orders, over a choice of backends.

#ifndef ACQREL_ARCH_ATOMIC_H_
#define ACQREL_ARCH_ATOMIC_H_

#include "acqrel/arch/internal/push_macros.h"

#include <bit>
#include <cstddef>
#include <type_traits>

#include "acqrel/arch/cpu.h"
#include "acqrel/arch/default_backend.h"
#include "acqrel/arch/internal/word.h"
#include "acqrel/arch/order.h"

namespace acqrel::arch {

// Has the meaning of std::atomic<T>, and the size and bytes of T.
template <typename T, typename Backend = DefaultBackend>
class Atomic {
  static_assert(internal::check_atomic_value<T>());

  using Word = internal::WordFor<T>;
  using Cell = typename Backend::template Cell<Word>;
  using Rmw = internal::Rmw;
  using Offset = std::conditional_t<std::is_pointer_v<T>, std::ptrdiff_t, T>;
  static constexpr bool kAdds =
      internal::Integer<T> || internal::ObjectPointer<T>;
  // No constant expression can turn a pointer into a word, even in a struct.
  static constexpr bool kMayPoint =
      !std::is_arithmetic_v<T> && !std::is_enum_v<T>;

 public:
  constexpr Atomic() noexcept(std::is_nothrow_default_constructible_v<T>)
    requires std::is_default_constructible_v<T>
      : Atomic(T()) {}
  constexpr Atomic(T value) noexcept  // NOLINT(google-explicit-constructor)
    requires(!kMayPoint)
      : cell_{to_word(value)} {}
  constexpr Atomic(T value) noexcept  // NOLINT(google-explicit-constructor)
    requires kMayPoint
      : initial_(value) {}
  Atomic(const Atomic&) = delete;
  Atomic& operator=(const Atomic&) = delete;

  template <MemoryOrder O>
    requires LoadOrder<O>
  T load(Order<O>) const noexcept {
    return from_word(Backend::template load<O>(cell_));
  }

  template <MemoryOrder O>
    requires StoreOrder<O>
  void store(T value, Order<O>) noexcept {
    Backend::template store<O>(cell_, to_word(value));
  }

  template <MemoryOrder O>
  T exchange(T value, Order<O>) noexcept {
    return modify<Rmw::exchange, O>(to_word(value));
  }

  template <MemoryOrder O>
    requires kAdds
  T fetch_add(Offset offset, Order<O>) noexcept {
    return modify<Rmw::add, O>(scaled(offset));
  }

  template <MemoryOrder O>
    requires kAdds
  T fetch_sub(Offset offset, Order<O>) noexcept {
    return modify<Rmw::add, O>(static_cast<Word>(Word{0} - scaled(offset)));
  }

  template <MemoryOrder O>
    requires internal::Integer<T>
  T fetch_and(T bits, Order<O>) noexcept {
    return modify<Rmw::bit_and, O>(to_word(bits));
  }

  template <MemoryOrder O>
    requires internal::Integer<T>
  T fetch_or(T bits, Order<O>) noexcept {
    return modify<Rmw::bit_or, O>(to_word(bits));
  }

  template <MemoryOrder O>
    requires internal::Integer<T>
  T fetch_xor(T bits, Order<O>) noexcept {
    return modify<Rmw::bit_xor, O>(to_word(bits));
  }

  template <MemoryOrder OnSuccess, MemoryOrder OnFailure>
    requires LoadOrder<OnFailure>
  bool compare_exchange_strong(T& expected, T desired, Order<OnSuccess>,
                               Order<OnFailure>) noexcept {
    return compare_exchange<false, OnSuccess, OnFailure>(expected, desired);
  }

  template <MemoryOrder OnSuccess, MemoryOrder OnFailure>
    requires LoadOrder<OnFailure>
  bool compare_exchange_weak(T& expected, T desired, Order<OnSuccess>,
                             Order<OnFailure>) noexcept {
    return compare_exchange<true, OnSuccess, OnFailure>(expected, desired);
  }

 private:
  static constexpr Word to_word(T value) { return std::bit_cast<Word>(value); }
  static constexpr T from_word(Word word) { return std::bit_cast<T>(word); }

  static constexpr Word scaled(Offset offset) {
    if constexpr (std::is_pointer_v<T>) {
      return static_cast<Word>(offset) * sizeof(std::remove_pointer_t<T>);
    } else {
      return to_word(offset);
    }
  }

  template <Rmw Op, MemoryOrder O>
  T modify(Word operand) noexcept {
    return from_word(Backend::template modify<Op, O>(cell_, operand));
  }

  template <bool Weak, MemoryOrder OnSuccess, MemoryOrder OnFailure>
  bool compare_exchange(T& expected, T desired) noexcept {
    // One instruction serves both outcomes, so it needs both orders.
    constexpr MemoryOrder kBoth = internal::join(OnSuccess, OnFailure);
    Word seen = to_word(expected);
    if (Backend::template compare_exchange<Weak, kBoth, OnFailure>(
            cell_, seen, to_word(desired))) {
      return true;  // `expected` may lie in what was just handed over.
    }
    expected = from_word(seen);
    return false;
  }

  union {
    Cell cell_;
    // It lays down the same bytes, and is never read. GCC and Clang let a
    // store through a union alias its other members. Using it only when
    // is_constant_evaluated() would make GCC 12 initialise globals at run time.
    std::conditional_t<kMayPoint, T, Word> initial_;
  };
};

template <typename T>
Atomic(T) -> Atomic<T>;

template <typename Backend = DefaultBackend, MemoryOrder O>
  requires FenceOrder<O>
[[gnu::always_inline]] inline void fence(Order<O>) noexcept {
  Backend::template fence<O>();
}

// One step of a spin loop. The model checker lets other threads run here.
template <typename Backend = DefaultBackend>
void relax() noexcept {
  if constexpr (requires { Backend::relax(); }) {
    Backend::relax();
  } else {
    cpu_relax();
  }
}

}  // namespace acqrel::arch

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_ARCH_ATOMIC_H_
