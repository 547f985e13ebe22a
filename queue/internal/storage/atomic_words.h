// A trivially copyable value kept as atomic words, so that reading it during a
// write is no data race, only a result to throw away.

#ifndef ACQREL_QUEUE_INTERNAL_STORAGE_ATOMIC_WORDS_H_
#define ACQREL_QUEUE_INTERNAL_STORAGE_ATOMIC_WORDS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/sanitizers.h"
#include "acqrel/queue/internal/storage/elements.h"

namespace acqrel::internal {

template <typename T, typename Backend>
class AtomicWords {
  static_assert(std::is_trivially_copyable_v<T> && !std::is_array_v<T>,
                "the value is copied while it may change, so it must be "
                "trivially copyable, and not an array");
  static constexpr std::size_t kWords = (sizeof(T) + 7) / 8;

 public:
  [[ACQREL_INLINE]] void write(const T& value) noexcept {
    const auto* const bytes =
        reinterpret_cast<const std::byte*>(std::addressof(value));
    ACQREL_UNROLL
    for (std::size_t i = 0; i < kWords; ++i) {
      std::uint64_t word = 0;
      std::memcpy(&word, bytes + 8 * i, size_of_word(i));
      arch::internal::mark_initialised(&word, sizeof(word));
      words_[i].store(word, arch::relaxed);
    }
  }

  // `value` may come out torn.
  template <typename Load>
  [[ACQREL_INLINE]] void read(T& value, Load load) const noexcept {
    auto* const bytes = reinterpret_cast<std::byte*>(std::addressof(value));
    ACQREL_UNROLL
    for (std::size_t i = 0; i < kWords; ++i) {
      const std::uint64_t word = load(words_[i]);
      std::memcpy(bytes + 8 * i, &word, size_of_word(i));
    }
  }

  [[ACQREL_INLINE]] void read(T& value) const noexcept {
    read(value, [](const auto& word) { return word.load(arch::relaxed); });
  }

 private:
  static constexpr std::size_t size_of_word(std::size_t i) {
    return std::min<std::size_t>(8, sizeof(T) - 8 * i);
  }

  arch::Atomic<std::uint64_t, Backend> words_[kWords];
};

// Initialises a T that is to be read into. T may have no default constructor.
template <typename T>
[[ACQREL_LOCAL]] MoveOrCopy<T> blank() noexcept {
  alignas(T) static std::byte zeroes[sizeof(T)];
  return static_cast<MoveOrCopy<T>>(*reinterpret_cast<T*>(zeroes));
}

// A larger temporary could overflow a thread's stack.
inline constexpr std::size_t kMaxStackTemporary = 16384;

// Calls use(T&) on a trivially copyable T that is built from `args`.
template <typename T, typename Use, typename... Args>
[[ACQREL_INLINE]] inline void with_temporary(Use use, Args&&... args) {
  struct Storage {
    alignas(T) std::byte bytes[sizeof(T)];
  };
  if constexpr (sizeof(T) <= kMaxStackTemporary) {
    Storage storage;
    use(*internal::construct_at<T>(&storage, std::forward<Args>(args)...));
  } else {
    const std::unique_ptr<Storage> storage(new Storage);
    use(*internal::construct_at<T>(storage.get(), std::forward<Args>(args)...));
  }
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_STORAGE_ATOMIC_WORDS_H_
