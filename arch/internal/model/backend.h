// The backend whose every operation is a step of the checker.

#ifndef ACQREL_ARCH_INTERNAL_MODEL_BACKEND_H_
#define ACQREL_ARCH_INTERNAL_MODEL_BACKEND_H_

#include <bit>
#include <cstddef>
#include <cstdint>
#include <source_location>
#include <span>
#include <type_traits>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/machine.h"
#include "acqrel/arch/internal/model/memory.h"

namespace acqrel::model {

struct Backend {
  template <arch::MemoryOrder O>
  static void fence() {
    arch::internal::checker::fence(O, std::source_location::current());
  }
  static void relax() { arch::internal::checker::relax(); }
};

}  // namespace acqrel::model

namespace acqrel::arch {
namespace internal::checker {

// An order, and the place in the source that asked for it.
template <bool IsLoad = false, bool IsStore = false>
struct At {
  template <MemoryOrder O>
    requires((LoadOrder<O> || !IsLoad) && (StoreOrder<O> || !IsStore))
  // NOLINTNEXTLINE(google-explicit-constructor)
  At(Order<O>, Where place = Where::current()) : order(O), where(place) {}

  MemoryOrder order;
  Where where;
};

}  // namespace internal::checker

// It has the calls of any Atomic. Each also learns its caller's line.
template <typename T>
class Atomic<T, model::Backend> {
  static_assert(internal::check_atomic_value<T>());

  using At = internal::checker::At<>;
  using LoadAt = internal::checker::At<true, false>;
  using StoreAt = internal::checker::At<false, true>;
  using Where = internal::checker::Where;
  using Rmw = internal::Rmw;
  using Offset = std::conditional_t<std::is_pointer_v<T>, std::ptrdiff_t, T>;
  static constexpr bool kAdds =
      internal::Integer<T> || internal::ObjectPointer<T>;

 public:
  // NOLINTNEXTLINE(google-explicit-constructor)
  Atomic(T value = T(), Where where = Where::current()) noexcept
      : value_(value) {
    internal::checker::will_write(this, sizeof(T), where);
  }
  Atomic(const Atomic&) = delete;
  Atomic& operator=(const Atomic&) = delete;
  // It also gives an array a size, without which `delete[]` would go unseen.
  ~Atomic() { internal::checker::will_end(this, sizeof(T)); }

  T load(LoadAt at) const noexcept {
    return from(internal::checker::load(word(), at.order, at.where));
  }
  void store(T value, StoreAt at) noexcept {
    internal::checker::store(word(), to(value), at.order, at.where);
  }
  T exchange(T value, At at) noexcept {
    return modify(Rmw::exchange, to(value), at);
  }

  T fetch_add(Offset offset, At at) noexcept
    requires kAdds
  {
    return modify(Rmw::add, scaled(offset), at);
  }
  T fetch_sub(Offset offset, At at) noexcept
    requires kAdds
  {
    return modify(Rmw::add, 0 - scaled(offset), at);
  }
  T fetch_and(T bits, At at) noexcept
    requires internal::Integer<T>
  {
    return modify(Rmw::bit_and, to(bits), at);
  }
  T fetch_or(T bits, At at) noexcept
    requires internal::Integer<T>
  {
    return modify(Rmw::bit_or, to(bits), at);
  }
  T fetch_xor(T bits, At at) noexcept
    requires internal::Integer<T>
  {
    return modify(Rmw::bit_xor, to(bits), at);
  }

  bool compare_exchange_strong(T& expected, T desired, At success,
                               LoadAt failure) noexcept {
    return compare_exchange(false, expected, desired, success, failure);
  }
  bool compare_exchange_weak(T& expected, T desired, At success,
                             LoadAt failure) noexcept {
    return compare_exchange(true, expected, desired, success, failure);
  }

 private:
  friend struct internal::Machine<model::Backend>;
  using Word = internal::WordFor<T>;

  static std::uint64_t to(T value) { return std::bit_cast<Word>(value); }
  static T from(std::uint64_t word) {
    return std::bit_cast<T>(static_cast<Word>(word));
  }
  static std::uint64_t scaled(Offset offset) {
    if constexpr (std::is_pointer_v<T>) {
      return static_cast<Word>(offset) * sizeof(std::remove_pointer_t<T>);
    } else {
      return to(offset);
    }
  }

  internal::checker::Word word() const {
    return std::as_writable_bytes(std::span(&value_, 1));
  }

  T modify(Rmw op, std::uint64_t operand, At at) {
    return from(
        internal::checker::modify(word(), op, operand, at.order, at.where));
  }

  bool compare_exchange(bool is_weak, T& expected, T desired, At success,
                        LoadAt failure) {
    std::uint64_t seen = to(expected);
    if (internal::checker::compare_exchange(word(), is_weak, seen, to(desired),
                                            success.order, failure.order,
                                            success.where))
      return true;
    expected = from(seen);
    return false;
  }

  alignas(sizeof(T)) mutable T value_;
};

}  // namespace acqrel::arch

#endif  // ACQREL_ARCH_INTERNAL_MODEL_BACKEND_H_
