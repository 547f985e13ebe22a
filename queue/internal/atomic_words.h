// A trivially copyable value kept as atomic words, so that reading it during a
// write is no data race, only a result to throw away.

#ifndef ACQREL_QUEUE_INTERNAL_ATOMIC_WORDS_H_
#define ACQREL_QUEUE_INTERNAL_ATOMIC_WORDS_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <type_traits>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/inline.h"

namespace acqrel::internal {

template <typename T, typename Backend>
class AtomicWords {
  static_assert(std::is_trivially_copyable_v<T> && !std::is_array_v<T>,
                "the value is copied while it may change, so it must be "
                "trivially copyable, and not an array");
  static constexpr std::size_t kWords = (sizeof(T) + 7) / 8;

 public:
  // Perhaps torn, so not yet a T.
  struct Snapshot {
    T value() const noexcept {
      if constexpr (sizeof(T) == sizeof(words)) {
        return std::bit_cast<T>(words);
      } else {
        std::array<std::byte, sizeof(T)> bytes;
        std::memcpy(bytes.data(), words.data(), sizeof(T));
        return std::bit_cast<T>(bytes);
      }
    }

    std::array<std::uint64_t, kWords> words;
  };

  [[ACQREL_INLINE]] void write(const T& value) noexcept {
    const auto* const bytes =
        reinterpret_cast<const std::byte*>(std::addressof(value));
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kWords; ++i) {
      std::uint64_t word = 0;
      std::memcpy(&word, bytes + 8 * i,
                  std::min<std::size_t>(8, sizeof(T) - 8 * i));
      words_[i].store(word, arch::relaxed);
    }
  }

  template <typename Load>
  [[ACQREL_INLINE]] void read(Snapshot& snapshot, Load load) const noexcept {
#pragma GCC unroll 16
    for (std::size_t i = 0; i < kWords; ++i)
      snapshot.words[i] = load(words_[i]);
  }

  [[ACQREL_INLINE]] void read(Snapshot& snapshot) const noexcept {
    read(snapshot, [](const auto& word) { return word.load(arch::relaxed); });
  }

 private:
  std::array<arch::Atomic<std::uint64_t, Backend>, kWords> words_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_ATOMIC_WORDS_H_
