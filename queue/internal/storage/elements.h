// Every plain access to an element in shared storage, each one announced to
// the race detector.

#ifndef ACQREL_QUEUE_INTERNAL_STORAGE_ELEMENTS_H_
#define ACQREL_QUEUE_INTERNAL_STORAGE_ELEMENTS_H_

#include <cstddef>
#include <cstring>
#include <memory>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// Builds a T at `place`. One whose move is deleted is copied.
template <typename T, typename... Args>
T* construct_at(void* place, Args&&... args) {
  if constexpr (std::is_constructible_v<T, decltype(pass<T, Args>(args))...>) {
    return std::construct_at(static_cast<T*>(place), pass<T, Args>(args)...);
  } else {  // Clang before 16 cannot build an aggregate from parentheses.
    return ::new (place) T{std::forward<Args>(args)...};
  }
}

template <typename T, typename Backend>
struct Elements {
  static_assert(
      std::is_object_v<T> && !std::is_array_v<T> &&
          std::is_same_v<T, std::remove_cv_t<T>>,
      "an element cannot be const, volatile, a reference or an array");

  static_assert(std::is_nothrow_destructible_v<T>,
                "an element's destructor must not throw");

  using Machine = arch::internal::Machine<Backend>;

  template <typename... Args>
  static void construct(T* slot, Args&&... args) {
    Machine::will_write(slot, sizeof(T));
    internal::construct_at<T>(slot, std::forward<Args>(args)...);
  }

  static void destroy(T* slot) noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      Machine::will_write(slot, sizeof(T));
      std::destroy_at(slot);
    }
  }

  static MoveOrCopy<T> moved(T* slot) noexcept {
    Machine::will_read(slot, sizeof(T));
    return static_cast<MoveOrCopy<T>>(*slot);
  }

  static T& lent(T* slot) noexcept {
    Machine::will_write(slot, sizeof(T));
    return *slot;
  }

  // For trivially copyable elements.
  static void copy(T* to, const T* from, std::size_t count) noexcept {
    Machine::will_read(from, count * sizeof(T));
    Machine::will_write(to, count * sizeof(T));
    std::memcpy(static_cast<void*>(to), from, count * sizeof(T));
  }
};

// Empty members whose types' names tell the gdb printers what they cannot work
// out: debugging information says nothing of packing, nor of noexcept.
template <std::size_t Bytes>
struct ItemAlignment {};
template <std::size_t Bytes>
struct SlotSize {};

// What a bulk pop assigns from, given the `Source` that a pop constructs from.
template <typename T, typename Source = MoveOrCopy<T>>
using AssignedFrom =
    std::conditional_t<std::is_assignable_v<T&, Source>, Source, const T&>;

template <typename T>
inline constexpr bool kPopCanThrow =
    (std::is_constructible_v<T, MoveOrCopy<T>> &&
     !std::is_nothrow_constructible_v<T, MoveOrCopy<T>> &&
     !std::is_trivially_constructible_v<T, MoveOrCopy<T>>) ||
    (std::is_assignable_v<T&, AssignedFrom<T>> &&
     !std::is_nothrow_assignable_v<T&, AssignedFrom<T>> &&
     !std::is_trivially_assignable_v<T&, AssignedFrom<T>>);

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STORAGE_ELEMENTS_H_
