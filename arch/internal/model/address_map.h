// A map from the address of a byte, which is emptied millions of times.
//
// A std::map would allocate for each entry in each execution. This one
// allocates only while it grows, and never moves a value.

#ifndef ACQREL_ARCH_INTERNAL_MODEL_ADDRESS_MAP_H_
#define ACQREL_ARCH_INTERNAL_MODEL_ADDRESS_MAP_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace acqrel::arch::internal::checker {

template <typename Value>
class AddressMap {
 public:
  Value& operator[](const std::byte* address) {
    Entry*& bucket = bucket_of(address);
    for (Entry* entry = bucket; entry != nullptr; entry = entry->next) {
      if (entry->address == address) return entry->value;
    }
    if (size_ == entries_.size()) grow();
    Entry& entry = *entries_[size_++];
    entry = {address, bucket, {}};
    bucket = &entry;
    return entry.value;
  }

  void for_each(auto visit) {
    for (std::size_t place = 0; place < size_; ++place)
      visit(entries_[place]->value);
  }

  // Visits each address that it has among these.
  void for_each_in(const std::byte* first, std::size_t size, auto visit) const {
    for (std::size_t place = 0; place < size_; ++place) {
      const std::byte* const address = entries_[place]->address;
      if (number_of(address) - number_of(first) < size) visit(address);
    }
  }

  void clear() {
    for (; size_ != 0; --size_) bucket_of(entries_[size_ - 1]->address) = {};
  }

 private:
  // A prime, since fields lie a power of two apart. A scenario has some hundred
  // bytes.
  static constexpr std::size_t kBuckets = 4093;

  struct Entry {
    const std::byte* address;
    Entry* next;
    Value value;
  };

  // It looks empty meanwhile, since the checker's operator delete searches it.
  void grow() {
    const std::size_t size = std::exchange(size_, 0);
    entries_.push_back(std::make_unique<Entry>());
    size_ = size;
  }

  static std::uintptr_t number_of(const std::byte* address) {
    return reinterpret_cast<std::uintptr_t>(address);
  }
  Entry*& bucket_of(const std::byte* address) {
    return buckets_[number_of(address) % kBuckets];
  }

  std::array<Entry*, kBuckets> buckets_{};
  std::vector<std::unique_ptr<Entry>> entries_;
  std::size_t size_ = 0;
};

}  // namespace acqrel::arch::internal::checker

#endif  // ACQREL_ARCH_INTERNAL_MODEL_ADDRESS_MAP_H_
