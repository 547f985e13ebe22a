// Memory as the checker sees it, by address. Only for use inside a scenario.

#ifndef ACQREL_TESTS_MODEL_CHECKER_MEMORY_H_
#define ACQREL_TESTS_MODEL_CHECKER_MEMORY_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <span>

#include "acqrel/arch/internal/word.h"
#include "acqrel/arch/order.h"
#include "tests/model/checker/checker.h"

namespace acqrel::model {

using arch::MemoryOrder;
using arch::internal::Rmw;
using Word = std::span<std::byte>;  // The bytes of one atomic.

// Plain accesses, checked for races byte by byte.
void will_read(const void* first, std::size_t size,
               Where where = Where::current());
void will_write(const void* first, std::size_t size,
                Where where = Where::current());

// A write to the whole block, after which any access fails.
void free(void* block, std::size_t size, std::size_t alignment, Where where);

std::uint64_t load(Word word, MemoryOrder order, Where where);
void store(Word word, std::uint64_t value, MemoryOrder order, Where where);
std::uint64_t modify(Word word, Rmw op, std::uint64_t operand,
                     MemoryOrder order, Where where);
// Returns what the word held.
std::uint64_t compare_exchange(Word word, std::uint64_t expected,
                               std::uint64_t desired, MemoryOrder success,
                               MemoryOrder failure, Where where);
void fence(MemoryOrder order, Where where);
void light_fence(Where where);
bool heavy_fence(Where where);

// What the kernel makes of a heavy fence. Each schedule begins with `reaches`.
enum class Membarrier : std::uint8_t {
  reaches,
  misses,  // It succeeds, but is a full fence in the caller alone.
  refuses,
};
inline Membarrier membarrier = Membarrier::reaches;

// A futex. Waking orders nothing.
void sleep(Word word, std::uint32_t expected, std::chrono::nanoseconds limit,
           Where where);
bool wake(Word word, int sleepers, Where where);

// One step of a spin loop.
void relax(Where where = Where::current());

// Each thread's clock jumps whenever it is read, so that a wait sleeps in its
// third round at the latest. Under BlockWait it sleeps in its first.
inline constexpr std::chrono::microseconds kTick{50};
std::chrono::steady_clock::time_point now();

// For the checker: what a schedule begins and ends with.
void reset_memory();
void release_memory();

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_CHECKER_MEMORY_H_
