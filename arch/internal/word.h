// Backends work on unsigned words. This maps values onto them.

#ifndef ACQREL_ARCH_INTERNAL_WORD_H_
#define ACQREL_ARCH_INTERNAL_WORD_H_

#include <bit>
#include <cstdint>
#include <type_traits>

namespace acqrel::arch::internal {

template <typename T>
concept AtomicValue =
    (std::is_arithmetic_v<T> || std::is_enum_v<T> || std::is_pointer_v<T> ||
     std::is_class_v<T> || std::is_union_v<T>) &&
    std::is_trivially_copyable_v<T> && std::has_single_bit(sizeof(T)) &&
    sizeof(T) <= 8;

template <typename T>
concept Integer = std::is_integral_v<T> && !std::is_same_v<T, bool>;

template <typename T>
concept ObjectPointer =
    std::is_pointer_v<T> && std::is_object_v<std::remove_pointer_t<T>>;

template <typename T>
using WordFor = std::conditional_t<
    sizeof(T) == 1, std::uint8_t,
    std::conditional_t<
        sizeof(T) == 2, std::uint16_t,
        std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>>>;

// The standard trait refuses any struct with a float. Reading padding is never
// a constant expression, so the round trip judges those.
template <typename T>
concept HasNoPadding = std::has_unique_object_representations_v<T> || requires {
  typename std::integral_constant<
      WordFor<T>, std::bit_cast<WordFor<T>>(std::bit_cast<T>(WordFor<T>{0}))>;
};

template <typename T>
constexpr bool check_atomic_value() {
  static_assert(AtomicValue<T>,
                "Atomic holds an integer, bool, enum or pointer of up to 8 "
                "bytes, a float or a double, or a trivially copyable struct of "
                "1, 2, 4 or 8 bytes");
  static_assert(!AtomicValue<T> || HasNoPadding<T>,
                "Atomic cannot hold a struct with padding: a compare-exchange "
                "would compare those bytes too, and could fail for ever. Fill "
                "the gaps with named members. Beside a float, it can rule out "
                "padding only in a plain struct with no bit-field");
  return true;
}

// The read-modify-writes that a backend provides. Subtraction is an addition.
enum class Rmw : std::uint8_t { exchange, add, bit_and, bit_or, bit_xor };

// What `op` leaves in a word that held `old`.
template <typename Word>
constexpr Word apply(Rmw op, Word old, Word operand) {
  if (op == Rmw::add) return static_cast<Word>(old + operand);
  if (op == Rmw::bit_and) return old & operand;
  if (op == Rmw::bit_or) return old | operand;
  if (op == Rmw::bit_xor) return old ^ operand;
  return operand;
}

// The cell of a backend that needs nothing more than aligned memory.
template <typename Word>
struct alignas(sizeof(Word)) PlainCell {
  Word word;
};

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_WORD_H_
