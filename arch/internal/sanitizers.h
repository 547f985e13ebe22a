// What MemorySanitizer and LeakSanitizer cannot see for themselves.

#ifndef ACQREL_ARCH_INTERNAL_SANITIZERS_H_
#define ACQREL_ARCH_INTERNAL_SANITIZERS_H_

#include <cstddef>

#include "acqrel/arch/internal/target.h"

#if defined(ACQREL_INTERNAL_MSAN)
#include <sanitizer/msan_interface.h>
#endif

namespace acqrel::arch::internal {

// For bytes that are only copied, and that may be a struct's padding.
inline void mark_initialised([[maybe_unused]] const void* first,
                             [[maybe_unused]] std::size_t size) noexcept {
#if defined(ACQREL_INTERNAL_MSAN)
  __msan_unpoison(first, size);
#endif
}

// LeakSanitizer looks for pointers in mapped memory only if it is asked to. No
// macro tells of it, so these are null in a program that does not have it.
[[gnu::weak]] void add_leak_root(const void* first, std::size_t size) noexcept
    asm("__lsan_register_root_region");
[[gnu::weak]] void remove_leak_root(const void* first,
                                    std::size_t size) noexcept
    asm("__lsan_unregister_root_region");

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_SANITIZERS_H_
