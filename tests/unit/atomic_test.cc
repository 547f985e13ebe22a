// The conformance suite: every backend must behave as std::atomic does.

#include "acqrel/arch/atomic.h"

#include <array>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <random>
#include <type_traits>
#include <utility>

#include <gtest/gtest.h>

#include "tests/support/backends.h"
#include "tests/support/threads.h"

namespace acqrel::test {
namespace {

using arch::MemoryOrder;

template <typename Backend>
class AtomicTest : public testing::Test {};
TYPED_TEST_SUITE(AtomicTest, Backends);

// Does operation number `op`. The result is what the operation returned.
template <MemoryOrder O, typename T, typename Backend>
T operate(arch::Atomic<T, Backend>& atomic, std::uint64_t op, T x, T guess) {
  constexpr arch::Order<O> kOrder;
  constexpr arch::Order<arch::LoadOrder<O> ? O : MemoryOrder::relaxed> kLoad;
  constexpr arch::Order<arch::StoreOrder<O> ? O : MemoryOrder::relaxed> kStore;
  switch (op) {
    case 0:
      return atomic.load(kLoad);
    case 1:
      return atomic.store(x, kStore), x;
    case 2:
      return atomic.exchange(x, kOrder);
    case 3:
      return atomic.fetch_add(x, kOrder);
    case 4:
      return atomic.fetch_sub(x, kOrder);
    case 5:
      return atomic.fetch_and(x, kOrder);
    case 6:
      return atomic.fetch_or(x, kOrder);
    case 7:
      return atomic.fetch_xor(x, kOrder);
    case 8:
      return atomic.compare_exchange_strong(guess, x, kOrder, kLoad) ? x
                                                                     : guess;
    default:
      for (T seen = guess;
           !atomic.compare_exchange_weak(seen, x, kOrder, arch::acquire);) {
        if (seen != guess) return seen;
      }
      return x;
  }
}

template <typename T>
T operate(std::atomic<T>& atomic, std::uint64_t op, T x, T guess) {
  switch (op) {
    case 0:
      return atomic.load();
    case 1:
      return atomic.store(x), x;
    case 2:
      return atomic.exchange(x);
    case 3:
      return atomic.fetch_add(x);
    case 4:
      return atomic.fetch_sub(x);
    case 5:
      return atomic.fetch_and(x);
    case 6:
      return atomic.fetch_or(x);
    case 7:
      return atomic.fetch_xor(x);
    default:
      return atomic.compare_exchange_strong(guess, x) ? x : guess;
  }
}

// Returns the first step that differs from std::atomic, or -1. Neighbours share
// a word, so an access of the wrong width shows.
template <typename T, typename Backend, MemoryOrder O>
int first_difference(std::mt19937_64& random) {
  alignas(32) std::array<arch::Atomic<T, Backend>, 3> ours;
  std::array<std::atomic<T>, 3> model{};
  for (int step = 0; step < 1000; ++step) {
    const std::uint64_t which = random() % 3;
    const std::uint64_t op = random() % 10;
    const auto x = static_cast<T>(random());
    const T guess =
        random() % 2 == 0 ? model[which].load() : static_cast<T>(random());
    if (operate<O>(ours[which], op, x, guess) !=
        operate(model[which], op, x, guess))
      return step;
    for (std::size_t i = 0; i < 3; ++i) {
      if (ours[i].load(arch::relaxed) != model[i]) return step;
    }
  }
  return -1;
}

template <typename T, typename Backend>
void expect_like_std_atomic() {
  static_assert(sizeof(arch::Atomic<T, Backend>) == sizeof(T));
  static_assert(alignof(arch::Atomic<T, Backend>) == sizeof(T));
  std::mt19937_64 random(sizeof(T));
  const std::array differences{
      first_difference<T, Backend, MemoryOrder::relaxed>(random),
      first_difference<T, Backend, MemoryOrder::acquire>(random),
      first_difference<T, Backend, MemoryOrder::release>(random),
      first_difference<T, Backend, MemoryOrder::acq_rel>(random),
      first_difference<T, Backend, MemoryOrder::seq_cst>(random)};
  EXPECT_EQ(differences, (std::array{-1, -1, -1, -1, -1}))
      << sizeof(T) << " bytes";
}

// Narrow signed values are the ones whose upper register bits can mislead.
TYPED_TEST(AtomicTest, SeededSequencesMatchStdAtomic) {
  expect_like_std_atomic<std::int8_t, TypeParam>();
  expect_like_std_atomic<std::int16_t, TypeParam>();
  expect_like_std_atomic<std::uint32_t, TypeParam>();
  expect_like_std_atomic<std::int64_t, TypeParam>();
}

TYPED_TEST(AtomicTest, HoldsBoolsEnumsAndPointers) {
  arch::Atomic<bool, TypeParam> flag;
  EXPECT_FALSE(flag.exchange(true, arch::acq_rel));
  EXPECT_TRUE(flag.load(arch::acquire));

  enum class Colour : std::int16_t { red = -1, green };
  arch::Atomic<Colour, TypeParam> colour{Colour::red};
  Colour expected = Colour::green;
  EXPECT_FALSE(colour.compare_exchange_strong(expected, Colour::green,
                                              arch::release, arch::acquire));
  EXPECT_EQ(expected, Colour::red);

  std::array<double, 4> array{};
  arch::Atomic<double*, TypeParam> pointer{array.data()};
  EXPECT_EQ(pointer.fetch_add(3, arch::relaxed), array.data());
  EXPECT_EQ(pointer.fetch_sub(1, arch::relaxed), &array[3]);
  EXPECT_EQ(pointer.fetch_add(-1, arch::relaxed), &array[2]);
  EXPECT_EQ(pointer.load(arch::seq_cst), &array[1]);
}

struct TaggedIndex {
  std::uint32_t index = 7;
  std::uint32_t tag = 0;
};

TYPED_TEST(AtomicTest, HoldsFloatsAndSmallStructs) {
  arch::Atomic<double, TypeParam> price{1.5};
  EXPECT_EQ(price.exchange(-0.0, arch::acq_rel), 1.5);
  double zero = 0.0;  // As in std::atomic, it is the bytes that must be equal.
  EXPECT_FALSE(
      price.compare_exchange_strong(zero, 2.0, arch::relaxed, arch::relaxed));
  EXPECT_TRUE(std::signbit(zero));

  arch::Atomic<TaggedIndex, TypeParam> top;
  TaggedIndex seen{7, 1};
  EXPECT_FALSE(
      top.compare_exchange_strong(seen, {8, 1}, arch::release, arch::acquire));
  EXPECT_TRUE(
      top.compare_exchange_strong(seen, {8, 1}, arch::release, arch::acquire));
  EXPECT_EQ(top.load(arch::acquire).index, 8U);

  struct Point {
    float x;
    float y;
  };
  arch::Atomic<Point, TypeParam> point;
  point.store({1, 2}, arch::release);
  EXPECT_EQ(point.load(arch::acquire).y, 2);
  static_assert(alignof(decltype(point)) == 8 && sizeof(point) == 8);
}

// constinit would force what a compiler must here do by itself.
extern arch::Atomic<int*> early_unset, early_null;
extern arch::Atomic<TaggedIndex> early_struct;
int early_target;
const bool kHasStoredEarly = [] {
  early_unset.store(&early_target, arch::relaxed);
  early_null.store(&early_target, arch::relaxed);
  early_struct.store({1, 2}, arch::relaxed);
  return true;
}();
arch::Atomic<int*> early_unset;
arch::Atomic<int*> early_null{nullptr};
arch::Atomic<TaggedIndex> early_struct;

TEST(GlobalAtomic, KeepsWhatAnEarlierConstructorStored) {
  EXPECT_TRUE(kHasStoredEarly);
  EXPECT_EQ(early_unset.load(arch::relaxed), &early_target);
  EXPECT_EQ(early_null.load(arch::relaxed), &early_target);
  EXPECT_EQ(early_struct.load(arch::relaxed).tag, 2U);
  static_assert(std::is_same_v<decltype(arch::Atomic{1}), arch::Atomic<int>>);
}

TYPED_TEST(AtomicTest, EveryConstructorIsAConstantExpression) {
  struct Link {
    int* next;
  };
  static int target;
  static constinit arch::Atomic<int*, TypeParam> unset;
  static constinit arch::Atomic<int*, TypeParam> null{nullptr};
  static constinit arch::Atomic<int*, TypeParam> pointer{&target};
  static constinit arch::Atomic<Link, TypeParam> link{Link{&target}};
  static constinit arch::Atomic<float, TypeParam> number{2.5F};
  EXPECT_EQ(unset.load(arch::relaxed), nullptr);
  EXPECT_EQ(null.load(arch::relaxed), nullptr);
  EXPECT_EQ(pointer.load(arch::relaxed), &target);
  EXPECT_EQ(link.load(arch::relaxed).next, &target);
  EXPECT_EQ(number.load(arch::relaxed), 2.5F);
}

template <typename T, typename Backend>
void expect_no_lost_update() {
  constexpr int kRounds = 20'001;
  arch::Atomic<T, Backend> added;
  arch::Atomic<T, Backend> swapped;
  arch::Atomic<T, Backend> bits;
  arch::Atomic<int, Backend> stolen_bits;
  in_parallel(3, [&](std::size_t id) {
    const auto bit = static_cast<T>(std::uint64_t{1} << id);
    for (int round = 0; round < kRounds; ++round) {
      added.fetch_add(1, arch::relaxed);
      for (T seen = 0; !swapped.compare_exchange_weak(
               seen, static_cast<T>(seen + 1), arch::relaxed, arch::relaxed);) {
      }
      if ((bits.fetch_or(bit, arch::relaxed) & bit) != 0 ||
          (bits.fetch_and(static_cast<T>(~bit), arch::relaxed) & bit) == 0) {
        stolen_bits.fetch_add(1, arch::relaxed);
      }
    }
  });
  EXPECT_EQ(added.load(arch::relaxed), static_cast<T>(3 * kRounds));
  EXPECT_EQ(swapped.load(arch::relaxed), static_cast<T>(3 * kRounds));
  EXPECT_EQ(stolen_bits.load(arch::relaxed), 0);
}

TYPED_TEST(AtomicTest, ContendedCountersLoseNothing) {
  expect_no_lost_update<std::uint8_t, TypeParam>();
  expect_no_lost_update<std::uint16_t, TypeParam>();
  expect_no_lost_update<std::uint32_t, TypeParam>();
  expect_no_lost_update<std::uint64_t, TypeParam>();
}

// A missing "memory" clobber lets the compiler keep `counter` in a register.
TYPED_TEST(AtomicTest, AnExchangeLockGuardsPlainData) {
  arch::Atomic<bool, TypeParam> locked;
  int counter = 0;
  in_parallel(2, [&](std::size_t) {
    for (int round = 0; round < 20'000; ++round) {
      while (locked.exchange(true, arch::acquire)) std::this_thread::yield();
      ++counter;
      locked.store(false, arch::release);
    }
  });
  EXPECT_EQ(counter, 40'000);
}

// More live values than registers, so that a wrong constraint makes two
// operands share one.
template <typename Backend, std::size_t... I>
[[gnu::noinline]] std::uint64_t mix_under_pressure(std::uint64_t seed,
                                                   std::index_sequence<I...>) {
  arch::Atomic<std::uint64_t, Backend> wide{seed};
  arch::Atomic<std::uint8_t, Backend> narrow;
  const std::array live{wide.fetch_add(seed * (I + 1), arch::acq_rel)...};
  const auto step = [&](std::uint64_t value) {
    auto expected = static_cast<std::uint8_t>(
        narrow.fetch_xor(static_cast<std::uint8_t>(value), arch::relaxed) ^
        value);
    const bool swapped = narrow.compare_exchange_strong(
        expected, static_cast<std::uint8_t>(value >> 8), arch::acquire,
        arch::relaxed);
    return wide.exchange(value, arch::release) + (swapped ? value : 0);
  };
  std::uint64_t sum = 0;
  ((sum = sum * 31 + step(std::get<I>(live))), ...);
  return (sum ^ ... ^ std::get<I>(live));
}

TYPED_TEST(AtomicTest, RegisterPressureChangesNothing) {
  constexpr auto kValues = std::make_index_sequence<32>();
  std::mt19937_64 random(7);
  for (int round = 0; round < 100; ++round) {
    const std::uint64_t seed = random();
    ASSERT_EQ(mix_under_pressure<TypeParam>(seed, kValues),
              mix_under_pressure<arch::StdBackend>(seed, kValues));
  }
}

TYPED_TEST(AtomicTest, FencesAndHintsRunAndKeepValues) {
  arch::Atomic<int, TypeParam> value{7};
  arch::fence<TypeParam>(arch::acquire);
  arch::fence<TypeParam>(arch::release);
  arch::fence<TypeParam>(arch::acq_rel);
  arch::fence<TypeParam>(arch::seq_cst);
  arch::compiler_fence();
  arch::cpu_relax();
  arch::prefetch_for_read(nullptr);
  arch::prefetch_for_write(nullptr);
  EXPECT_EQ(value.load(arch::relaxed), 7);
}

}  // namespace
}  // namespace acqrel::test
