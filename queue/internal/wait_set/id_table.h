// Values by id, where a new value gets the lowest id that is free.

#ifndef ACQREL_QUEUE_INTERNAL_WAIT_SET_ID_TABLE_H_
#define ACQREL_QUEUE_INTERNAL_WAIT_SET_ID_TABLE_H_

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace acqrel::internal {

template <typename T>
class IdTable {
 public:
  // Null if the id is free.
  T* find(std::size_t id) noexcept {
    if (id >= values_.size() || !values_[id]) return nullptr;
    return &*values_[id];
  }

  std::size_t add(T value) {
    if (free_.empty()) {
      free_.reserve(values_.capacity() + 1);  // So that remove() cannot fail.
      values_.emplace_back(std::move(value));
      return values_.size() - 1;
    }
    std::pop_heap(free_.begin(), free_.end(), std::greater());
    const std::size_t id = free_.back();
    free_.pop_back();
    values_[id] = std::move(value);
    return id;
  }

  void remove(std::size_t id) noexcept {
    values_[id].reset();
    free_.push_back(id);
    std::push_heap(free_.begin(), free_.end(), std::greater());
  }

 private:
  std::vector<std::optional<T>> values_;
  std::vector<std::size_t> free_;  // A heap, with the lowest first.
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAIT_SET_ID_TABLE_H_
