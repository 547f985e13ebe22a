// A static object that the destructors of other static objects can still use.

#ifndef ACQREL_ARCH_INTERNAL_NEVER_DESTROYED_H_
#define ACQREL_ARCH_INTERNAL_NEVER_DESTROYED_H_

#include <array>
#include <cstddef>
#include <new>

#include "acqrel/arch/internal/local.h"

namespace acqrel::arch::internal {

// Each shared library has its own. To share one, call this from a function
// that is marked ACQREL_ONE_COPY.
template <typename T>
[[ACQREL_LOCAL]] T& never_destroyed() noexcept {
  alignas(T) static std::array<std::byte, sizeof(T)> bytes;
  static T* const object = ::new (bytes.data()) T;
  return *object;
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_NEVER_DESTROYED_H_
