// The sizes of rings and items that the grid and the inlined suite are compiled
// for. Some peers take their size as a template argument, so tools/run-bench
// passes a user's choice to the compiler.

#ifndef ACQREL_BENCH_SUITES_SIZES_H_
#define ACQREL_BENCH_SUITES_SIZES_H_

#include <cstddef>

namespace acqrel::bench {

// An unoptimised build is only tested, so it compiles fewer sizes.
#if defined(__OPTIMIZE__)
inline constexpr bool kEverySize = true;
#else
inline constexpr bool kEverySize = false;
#endif

template <std::size_t First, std::size_t... Others>
struct Sizes {
  // Calls visit<Size>() for each, or for the first alone in a tested build.
  static void for_each(auto visit) {
    visit.template operator()<First>();
    if constexpr (kEverySize) (visit.template operator()<Others>(), ...);
  }
};

inline constexpr std::size_t kUsualInlinedSlots = 131072;

#if defined(ACQREL_BENCH_SLOTS)
using GridSlots = Sizes<ACQREL_BENCH_SLOTS>;
using InlinedSlots = GridSlots;
#else
using GridSlots = Sizes<64, 1024, 65536>;
using InlinedSlots = Sizes<kUsualInlinedSlots>;
#endif

#if defined(ACQREL_BENCH_BYTES)
using GridBytes = Sizes<ACQREL_BENCH_BYTES>;
using InlinedBytes = GridBytes;
inline constexpr bool kGridHasOwningItems = false;
#else
using GridBytes = Sizes<8, 16, 32, 64, 256>;
using InlinedBytes = Sizes<4, 8, 64>;
inline constexpr bool kGridHasOwningItems = true;
#endif

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_SIZES_H_
