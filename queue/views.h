// Ways to look at what goes into a queue, or comes out, without a cast.
//
//   as_moved(items)    makes a bulk push move its items instead of copying them
//   as_text(bytes)     a record as a std::string_view
//   as_chars(room)     reserved bytes as a std::span<char>

#ifndef ACQREL_QUEUE_VIEWS_H_
#define ACQREL_QUEUE_VIEWS_H_

#include "acqrel/arch/internal/push_macros.h"

#include <cstddef>
#include <iterator>
#include <span>
#include <string_view>
#include <type_traits>

namespace acqrel {

template <typename T>
struct Moved {
  std::span<T> items;
};

// Only the items that go in are moved from.
template <typename Items>
auto as_moved(Items&& items) {
  using T = std::remove_pointer_t<decltype(std::data(items))>;
  static_assert(!std::is_const_v<T>, "as_moved() cannot move from const items");
  return Moved<T>{{std::data(items), std::size(items)}};
}

inline std::string_view as_text(std::span<const std::byte> bytes) noexcept {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline std::span<char> as_chars(std::span<std::byte> room) noexcept {
  return {reinterpret_cast<char*>(room.data()), room.size()};
}

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_VIEWS_H_
