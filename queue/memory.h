// Memory that a real-time thread can use without a page fault.
//
//   resident_memory()   a std::pmr::memory_resource*, for any queue
//
// Its pages are touched already, locked where that is allowed, and huge where
// the size suits. Each allocation makes system calls and takes whole pages.

#ifndef ACQREL_QUEUE_MEMORY_H_
#define ACQREL_QUEUE_MEMORY_H_

#include "acqrel/arch/internal/push_macros.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory_resource>
#include <new>

#include "acqrel/arch/internal/host_memory.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/never_destroyed.h"
#include "acqrel/arch/internal/sanitizers.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/usage_error.h"

namespace acqrel {

namespace internal {

class ResidentMemory final : public std::pmr::memory_resource {
  static constexpr std::size_t kHugePage = std::size_t{2} << 20;

  static std::size_t page() {
    return static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
  }
  static std::size_t in_pages(std::size_t bytes) {
    return round_up(std::max<std::size_t>(bytes, 1), page());
  }

  void* do_allocate(std::size_t bytes, std::size_t alignment) override {
    if (bytes > std::numeric_limits<std::size_t>::max() / 4 ||
        arch::internal::exceeds_host_memory(bytes))
      out_of_memory();
    bytes = in_pages(bytes);
    alignment = std::max(alignment, bytes >= kHugePage ? kHugePage : page());
    // Maps more than is needed, and cuts away what is not aligned.
    const std::size_t extra = alignment - page();
    void* const mapped = ::mmap(nullptr, bytes + extra, PROT_READ | PROT_WRITE,
                                MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) out_of_memory();
    const std::size_t before =
        (0 - reinterpret_cast<std::uintptr_t>(mapped)) % alignment;
    std::byte* const block = static_cast<std::byte*>(mapped) + before;
    if (before != 0) ::munmap(mapped, before);
    if (before != extra) ::munmap(block + bytes, extra - before);

    if (bytes >= kHugePage) ::madvise(block, bytes, MADV_HUGEPAGE);
    ::mlock(block, bytes);
    for (std::size_t offset = 0, step = page(); offset < bytes; offset += step)
      static_cast<volatile std::byte*>(block)[offset] = std::byte{};
    if (&arch::internal::add_leak_root != nullptr)
      arch::internal::add_leak_root(block, bytes);
    return block;
  }

  void do_deallocate(void* block, std::size_t bytes,
                     std::size_t /*alignment*/) override {
    if (&arch::internal::remove_leak_root != nullptr)
      arch::internal::remove_leak_root(block, in_pages(bytes));
    ::munmap(block, in_pages(bytes));
  }

  bool do_is_equal(const memory_resource& other) const noexcept override {
    return this == &other;
  }
};

}  // namespace internal

[[ACQREL_ONE_COPY]] inline std::pmr::memory_resource*
resident_memory() noexcept {
  return &arch::internal::never_destroyed<internal::ResidentMemory>();
}

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_MEMORY_H_
