// Backends work on unsigned words. This maps values onto them.

#ifndef ACQREL_ARCH_INTERNAL_WORD_H_
#define ACQREL_ARCH_INTERNAL_WORD_H_

#include <bit>
#include <cstdint>
#include <type_traits>

namespace acqrel::arch::internal {

template <typename T>
concept AtomicValue =
    (std::is_integral_v<T> || std::is_enum_v<T> || std::is_pointer_v<T>) &&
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
