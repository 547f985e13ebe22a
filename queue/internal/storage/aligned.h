// An over-aligned member for an object that must not be over-aligned itself,
// since a coroutine's frame is aligned only as operator new aligns.

#ifndef ACQREL_QUEUE_INTERNAL_STORAGE_ALIGNED_H_
#define ACQREL_QUEUE_INTERNAL_STORAGE_ALIGNED_H_

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>

namespace acqrel::internal {

// If T has a destructor, the owner calls it.
template <typename T>
class Aligned {
 public:
  template <typename... Args>
  explicit Aligned(std::in_place_t, Args&&... args) {
    ::new (place(bytes_)) T(std::forward<Args>(args)...);
  }
  Aligned(const Aligned&) = delete;
  Aligned& operator=(const Aligned&) = delete;

  T& operator*() const noexcept { return *static_cast<T*>(place(bytes_)); }
  T* operator->() const noexcept { return &**this; }

 private:
  static constexpr std::size_t kOwnAlignment = alignof(void*);

  // As a number, for which two instructions do.
  static void* place(std::byte* bytes) noexcept {
    const auto address = reinterpret_cast<std::uintptr_t>(bytes);
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return reinterpret_cast<void*>((address + alignof(T) - 1) &
                                   (0 - alignof(T)));
  }

  alignas(kOwnAlignment) mutable std::byte
      bytes_[sizeof(T) + alignof(T) - kOwnAlignment];
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STORAGE_ALIGNED_H_
