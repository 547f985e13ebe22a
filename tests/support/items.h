// Elements that notice being torn, leaked or destroyed twice.

#ifndef ACQREL_TESTS_SUPPORT_ITEMS_H_
#define ACQREL_TESTS_SUPPORT_ITEMS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <set>
#include <stdexcept>

#include <gtest/gtest.h>

namespace acqrel::test {

// Many words that all follow from one number.
template <std::size_t Words>
struct Wide {
  Wide() = default;
  explicit Wide(std::uint64_t number) {
    for (std::size_t i = 0; i < Words; ++i) words[i] = number * (2 * i + 1);
  }

  std::uint64_t number() const { return words[0]; }
  bool whole() const { return words == Wide(number()).words; }

  std::array<std::uint64_t, Words> words;
};

// Counts its instances, and throws from a chosen construction or assignment.
// For one thread at a time.
class Throwing {
 public:
  static inline std::set<const Throwing*> alive;
  static inline int throw_in = 0;  // 1 is the next operation; 0 is never.

  explicit Throwing(int value) : value_(value) {
    maybe_throw();
    EXPECT_TRUE(alive.insert(this).second) << "constructed over a live element";
  }
  Throwing(const Throwing& other) : Throwing(other.value()) {}
  Throwing& operator=(const Throwing& other) {
    maybe_throw();
    value_ = other.value();
    return *this;
  }
  ~Throwing() { EXPECT_EQ(alive.erase(this), 1U) << "destroyed twice"; }

  int value() const {
    EXPECT_TRUE(alive.contains(this)) << "used while dead";
    return value_;
  }

 private:
  static void maybe_throw() {
    if (throw_in == 0) return;
    if (--throw_in == 0) throw std::runtime_error("throwing");
  }

  int value_;
};

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SUPPORT_ITEMS_H_
