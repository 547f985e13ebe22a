// Every plain access to an element in shared storage, each one announced to
// the race detector.

#ifndef ACQREL_QUEUE_INTERNAL_ELEMENTS_H_
#define ACQREL_QUEUE_INTERNAL_ELEMENTS_H_

#include <cstddef>
#include <cstring>
#include <memory>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/machine.h"
#include "acqrel/queue/internal/inline.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename T, typename Backend>
struct Elements {
  static_assert(
      std::is_object_v<T> && !std::is_array_v<T> &&
          std::is_same_v<T, std::remove_cv_t<T>>,
      "an element cannot be const, volatile, a reference or an array");
  static_assert(std::is_move_constructible_v<T>,
                "an element must be movable or copyable");
  static_assert(std::is_nothrow_destructible_v<T>,
                "an element's destructor must not throw");

  using Machine = arch::internal::Machine<Backend>;

  template <typename... Args>
  static void construct(T* slot, Args&&... args) {
    Machine::will_write(slot, sizeof(T));
    if constexpr (std::is_constructible_v<T, Args...>) {
      std::construct_at(slot, std::forward<Args>(args)...);
    } else {  // Clang before 16 cannot build an aggregate from parentheses.
      ::new (static_cast<void*>(slot)) T{std::forward<Args>(args)...};
    }
  }

  static void destroy(T* slot) noexcept {
    if constexpr (!std::is_trivially_destructible_v<T>) {
      Machine::will_write(slot, sizeof(T));
      std::destroy_at(slot);
    }
  }

  static const T& viewed(const T* slot) noexcept {
    Machine::will_read(slot, sizeof(T));
    return *slot;
  }

  static T&& moved(T* slot) noexcept {
    Machine::will_read(slot, sizeof(T));
    return std::move(*slot);
  }

  // Moves the element straight into the caller's result, then destroys it and
  // calls `taken`. If the move throws, neither happens.
  template <typename Taken>
  [[ACQREL_INLINE]] static Result<T> take(T* slot, Taken taken) {
    const auto finish = [&] {
      destroy(slot);
      taken();
    };
    return Result<T>(Then<decltype(finish)>{finish}, moved(slot));
  }

  // The same for an element that others will read too.
  template <typename Taken>
  [[ACQREL_INLINE]] static Result<T> copy_then(const T* slot, Taken taken) {
    return Result<T>(Then<Taken>{taken}, viewed(slot));
  }

  static void take_into(T& item, T* slot) {
    item = moved(slot);
    destroy(slot);
  }

  // For trivially copyable elements.
  static void copy(T* to, const T* from, std::size_t count) noexcept {
    Machine::will_read(from, count * sizeof(T));
    Machine::will_write(to, count * sizeof(T));
    std::memcpy(static_cast<void*>(to), from, count * sizeof(T));
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_ELEMENTS_H_
