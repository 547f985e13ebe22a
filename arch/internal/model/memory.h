// Memory as the checker sees it, by address. Only for use inside a scenario.

#ifndef ACQREL_ARCH_INTERNAL_MODEL_MEMORY_H_
#define ACQREL_ARCH_INTERNAL_MODEL_MEMORY_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <source_location>
#include <span>

#include "acqrel/arch/internal/word.h"
#include "acqrel/arch/order.h"

namespace acqrel::arch::internal::checker {

using Where = std::source_location;
using Word = std::span<std::byte>;  // The bytes of one atomic.

// The memory orders, and then the two asymmetric fences.
enum class Strength : std::uint8_t {
  none,  // Relaxed, or no fence.
  acquire,
  release,
  acq_rel,
  seq_cst,
  light,
  heavy,
};
const char* name_of(Strength strength);

// If it is set, this says what each operation is to run with. `on_failure`
// marks the second order of a compare-exchange.
inline Strength (*strength_at)(Where where, Strength written,
                               bool on_failure) = nullptr;

// A failure of the schedule under way.
[[noreturn]] void fail(const char* cause, Where where);
// Aborts with a message unless a scenario is running.
void require_scenario(Where where);

// Plain accesses, checked for races byte by byte.
void will_read(const void* first, std::size_t size,
               Where where = Where::current());
void will_write(const void* first, std::size_t size,
                Where where = Where::current());

// A destructor: a write, after which an atomic operation there fails. Outside a
// scenario it does nothing.
void will_end(const void* first, std::size_t size,
              Where where = Where::current());

// A write to the whole block, after which any access fails.
void free(void* block, std::size_t size, std::size_t alignment, Where where);

std::uint64_t load(Word word, MemoryOrder order, Where where);
void store(Word word, std::uint64_t value, MemoryOrder order, Where where);
std::uint64_t modify(Word word, Rmw op, std::uint64_t operand,
                     MemoryOrder order, Where where);
// If it fails, `expected` becomes what the word held.
bool compare_exchange(Word word, bool is_weak, std::uint64_t& expected,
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
// After a search, whose last schedule may have been cut short.
void forget_memory();

}  // namespace acqrel::arch::internal::checker

#endif  // ACQREL_ARCH_INTERNAL_MODEL_MEMORY_H_
