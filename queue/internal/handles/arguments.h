// What the producers' calls accept.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_ARGUMENTS_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_ARGUMENTS_H_

#include <concepts>
#include <cstddef>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>

#include "acqrel/queue/views.h"

namespace acqrel::internal {

// An rvalue whose move is deleted does not convert, but can be copied.
template <typename U, typename T>
concept Pushable = std::convertible_to<U, T> || std::same_as<U, T>;

template <typename U, typename T>
concept ManyOf = std::convertible_to<U, std::span<const T>> ||
                 std::same_as<std::remove_cvref_t<U>, Moved<T>>;

// A span of T if the items are to be moved, and of const T if copied.
template <typename T, ManyOf<T> U>
auto span_of(U&& items) {
  if constexpr (std::convertible_to<U, std::span<const T>>) {
    static_assert(
        std::is_copy_constructible_v<T>,
        "a bulk push copies its items, unless they are given as_moved()");
    const std::span<const T> span = std::forward<U>(items);
    return span;
  } else {
    return items.items;
  }
}

// A bulk push's optional argument: where to keep how many items have gone in.
class PushedCount {
 public:
  PushedCount() = default;
  // NOLINTNEXTLINE(google-explicit-constructor)
  PushedCount(std::size_t& count) : count_(&count) {}

  void set(std::size_t count) const noexcept {
    if (count_ != nullptr) *count_ = count;
  }

 private:
  std::size_t* count_ = nullptr;
};

template <typename U>
concept BytesOrText = std::convertible_to<U, std::span<const std::byte>> ||
                      std::convertible_to<U, std::string_view>;

template <BytesOrText U>
std::span<const std::byte> bytes_of(U&& data) {
  if constexpr (std::convertible_to<U, std::span<const std::byte>>) {
    return std::forward<U>(data);
  } else {
    const std::string_view text = std::forward<U>(data);
    return std::as_bytes(std::span(text.data(), text.size()));
  }
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_ARGUMENTS_H_
