// std::pmr::memory_resource, which libc++ lacks before version 16.

#ifndef ACQREL_ARCH_INTERNAL_MEMORY_RESOURCE_H_
#define ACQREL_ARCH_INTERNAL_MEMORY_RESOURCE_H_

#include <cstddef>
#include <new>
#include <version>

#if defined(__cpp_lib_memory_resource)
#include <memory_resource>
#endif

namespace acqrel::arch::internal {

#if defined(__cpp_lib_memory_resource)
using MemoryResource = std::pmr::memory_resource;
#else
struct MemoryResource {  // So that all else compiles. None can be made.
  MemoryResource() = delete;
  static void* allocate(std::size_t, std::size_t) { return nullptr; }
  static void deallocate(void*, std::size_t, std::size_t) {}
};
#endif

// A null `memory` stands for operator new.

inline void* allocate(std::size_t size, std::size_t alignment,
                      MemoryResource* memory) {
  return memory != nullptr ? memory->allocate(size, alignment)
                           : ::operator new(size, std::align_val_t{alignment});
}

inline void deallocate(void* block, std::size_t size, std::size_t alignment,
                       MemoryResource* memory) noexcept {
  memory != nullptr ? memory->deallocate(block, size, alignment)
                    : ::operator delete(block, std::align_val_t{alignment});
}

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_MEMORY_RESOURCE_H_
