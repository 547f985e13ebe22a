#include "acqrel/arch/internal/model/memory.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>
#include <sstream>
#include <utility>
#include <vector>

#include "acqrel/arch/internal/model/address_map.h"
#include "acqrel/arch/internal/model/relacy.h"

namespace acqrel::arch::internal::checker {
namespace {

constexpr MemoryOrder kRelaxed = MemoryOrder::relaxed;
constexpr MemoryOrder kAcquire = MemoryOrder::acquire;
constexpr MemoryOrder kRelease = MemoryOrder::release;
constexpr MemoryOrder kAcqRel = MemoryOrder::acq_rel;
constexpr MemoryOrder kSeqCst = MemoryOrder::seq_cst;

// Relacy chooses which of a location's last stores a load sees.
struct History {
  rl::atomic_data* stores = nullptr;
  std::array<std::uint64_t, rl::atomic_history_size> values{};
  std::uint64_t latest = 0;
};

struct Byte {
  rl::var_data* accesses = nullptr;
  History history;  // If an atomic begins here.
  bool has_ended = false;
};

struct Thread {
  History fences;  // Its light fences, and everyone's heavy ones.
  std::chrono::nanoseconds clock{};
  const void* sleeps_on = nullptr;
  bool has_spun = false;
  bool has_failed_spuriously = false;  // In its last weak compare-exchange.
};

// Kept until the schedule ends, so that no address is used twice.
struct Freed {
  std::byte* block;
  std::size_t size;
  std::size_t alignment;  // 0 if it came from the ordinary operator new.
};

bool is_running = false;
std::vector<Freed> freed;
AddressMap<Byte> bytes;
std::array<Thread, kMaxThreads> threads;

rl::thread_info_base& relacy_thread() { return *rl::ctx().threadx_; }
Thread& this_thread() {
  return threads[static_cast<std::size_t>(relacy_thread().index_)];
}

Strength strength_for(Where where, Strength written, bool on_failure = false) {
  require_scenario(where);
  if (strength_at == nullptr) return written;
  return strength_at(where, written, on_failure);
}

MemoryOrder order_at(Where where, MemoryOrder written,
                     bool on_failure = false) {
  return static_cast<MemoryOrder>(
      strength_for(where, static_cast<Strength>(written), on_failure));
}

const char* name_of(MemoryOrder order) {
  return checker::name_of(static_cast<Strength>(order));
}

template <typename... Parts>
void note(Where where, const Parts&... parts) {
  require_scenario(where);
  if (!rl::ctx().collecting_history()) return;
  std::ostringstream text;
  (text << ... << parts);
  rl::ctx().exec_log_msg(info(where), text.str().c_str());
}

void begin(History& history, std::uint64_t value) {
  history.stores = rl::ctx().atomic_ctor(&history);
  const unsigned index = relacy_thread().atomic_init(history.stores);
  auto& stores =
      *static_cast<rl::atomic_data_impl<kMaxThreads>*>(history.stores);
  std::ranges::fill(stores.history_[index].first_seen_order_,
                    ~rl::timestamp_t{0});  // Relacy leaves this unset.
  history.values[index] = history.latest = value;
}

void end(History& history) {
  if (history.stores != nullptr) rl::ctx().atomic_dtor(history.stores);
  history.stores = nullptr;
}

Byte& access(const std::byte* address, bool writes, Where where) {
  for (const Freed& gone : freed) {
    if (address >= gone.block && address < gone.block + gone.size)
      fail("use after free", where);
  }
  Byte& byte = bytes[address];
  if (byte.accesses == nullptr) byte.accesses = rl::ctx().var_ctor();
  if (!(writes ? byte.accesses->store(relacy_thread())
               : byte.accesses->load(relacy_thread()))) {
    rl::ctx().fail_test("", rl::test_result_data_race, info(where));
  }
  return byte;
}

// Lets other threads run first. An atomic operation races with a plain write
// to its bytes, such as its construction, as a plain read would.
History& reach(Word word, Where where) {
  rl::ctx().sched();
  Byte& byte = access(word.data(), false, where);
  if (byte.has_ended) fail("use of an atomic that has been destroyed", where);
  History& history = byte.history;
  if (history.stores == nullptr) {
    std::uint64_t value = 0;
    std::memcpy(&value, word.data(), word.size());
    begin(history, value);
  }
  return history;
}

void record(History& history, unsigned index, Word word, std::uint64_t value) {
  std::memcpy(word.data(), &value, word.size());
  history.latest = 0;
  std::memcpy(&history.latest, word.data(), word.size());
  history.values[index] = history.latest;
}

unsigned read_and_write(History& history, MemoryOrder order) {
  using T = rl::thread_info_base;
  static constexpr std::array kByOrder{
      &T::atomic_rmw_relaxed, &T::atomic_rmw_acquire, &T::atomic_rmw_release,
      &T::atomic_rmw_acq_rel, &T::atomic_rmw_seq_cst};
  bool aba = false;
  return (relacy_thread().*kByOrder[static_cast<std::size_t>(order)])(
      history.stores, aba);
}

// A light fence meets only the heavy ones, in the order that they ran.
void run_asymmetric_fence(Strength strength, Where where) {
  if (strength == Strength::none) return;
  rl::ctx().sched();
  note(where, checker::name_of(strength));
  if (strength == Strength::light) {
    read_and_write(this_thread().fences, kAcqRel);
    return;
  }
  for (int pass = 0; pass < 2; ++pass) {  // Gather from all, then give to all.
    for (Thread& thread : threads) read_and_write(thread.fences, kAcqRel);
  }
}

// A tree search never fails twice in a row, or it would have no end.
bool fails_spuriously() {
  bool& has_failed = this_thread().has_failed_spuriously;
  if (rl::ctx().is_random_sched()) return rl::rand(4) == 0;
  has_failed = !has_failed && rl::rand(2) == 1;
  return has_failed;
}

void give_back(void* block, std::size_t alignment) {
  if (alignment == 0) return ::operator delete(block);
  ::operator delete(block, std::align_val_t{alignment});
}

// The allocator's own ordering is unseen, so a block that it gave to another
// thread would look like a race.
void on_delete(void* block, std::size_t size, std::size_t alignment) {
  bool is_watched = false;
  if (is_running) {
    bytes.for_each_in(static_cast<const std::byte*>(block), size,
                      [&](const std::byte*) { is_watched = true; });
  }
  if (is_watched) {
    free(block, size, alignment, Where::current());
  } else {
    give_back(block, alignment);
  }
}

}  // namespace

const char* name_of(Strength strength) {
  static constexpr std::array kNames{"relaxed",    "acquire", "release",
                                     "acq_rel",    "seq_cst", "light_fence",
                                     "heavy_fence"};
  return kNames[static_cast<std::size_t>(strength)];
}

void fail(const char* cause, Where where) {
  require_scenario(where);
  is_running = false;
  rl::ctx().fail_test(cause, rl::test_result_user_assert_failed, info(where));
  std::abort();  // Relacy never resumes this thread.
}

void require_scenario(Where where) {
  if (is_running) return;
  std::fprintf(stderr,
               "%s:%u: acqrel: the model checker's types and calls work only "
               "inside model::check(), which must make them anew each time\n",
               where.file_name(), where.line());
  std::abort();
}

void will_read(const void* first, std::size_t size, Where where) {
  note(where, "plain read of ", size, " bytes at ", first);
  for (const std::byte& byte :
       std::span(static_cast<const std::byte*>(first), size)) {
    access(&byte, false, where);
  }
}

void will_write(const void* first, std::size_t size, Where where) {
  note(where, "plain write of ", size, " bytes at ", first);
  for (const std::byte& byte :
       std::span(static_cast<const std::byte*>(first), size)) {
    Byte& written = access(&byte, true, where);
    end(written.history);
    written.has_ended = false;
  }
}

void will_end(const void* first, std::size_t size, Where where) {
  if (!is_running) return;
  will_write(first, size, where);
  bytes[static_cast<const std::byte*>(first)].has_ended = true;
}

void free(void* block, std::size_t size, std::size_t alignment, Where where) {
  note(where, "free of ", size, " bytes at ", block);
  auto* const first = static_cast<std::byte*>(block);
  bytes.for_each_in(first, size,
                    [&](const std::byte* used) { access(used, true, where); });
  freed.push_back({first, size, alignment});
}

std::uint64_t load(Word word, MemoryOrder order, Where where) {
  order = order_at(where, order);
  History& history = reach(word, where);
  rl::thread_info_base& thread = relacy_thread();
  const std::uint64_t value =
      history
          .values[order == kRelaxed ? thread.atomic_load_relaxed(history.stores)
                  : order == kAcquire
                      ? thread.atomic_load_acquire(history.stores)
                      : thread.atomic_load_seq_cst(history.stores)];
  note(where, "load ", name_of(order), " of ", word.data(), " gives ", value,
       value == history.latest ? "" : " (stale)");
  return value;
}

void store(Word word, std::uint64_t value, MemoryOrder order, Where where) {
  order = order_at(where, order);
  History& history = reach(word, where);
  rl::thread_info_base& thread = relacy_thread();
  record(history,
         order == kRelaxed   ? thread.atomic_store_relaxed(history.stores)
         : order == kRelease ? thread.atomic_store_release(history.stores)
                             : thread.atomic_store_seq_cst(history.stores),
         word, value);
  note(where, "store ", name_of(order), " of ", value, " to ", word.data());
}

std::uint64_t modify(Word word, Rmw op, std::uint64_t operand,
                     MemoryOrder order, Where where) {
  order = order_at(where, order);
  History& history = reach(word, where);
  const std::uint64_t old = history.latest;
  record(history, read_and_write(history, order), word,
         apply(op, old, operand));
  note(where, "update ", name_of(order), " of ", word.data(), " from ", old,
       " to ", history.latest);
  return old;
}

bool compare_exchange(Word word, bool is_weak, std::uint64_t& expected,
                      std::uint64_t desired, MemoryOrder success,
                      MemoryOrder failure, Where where) {
  success = order_at(where, success);
  failure = order_at(where, failure, /*on_failure=*/true);
  History& history = reach(word, where);
  const std::uint64_t old = history.latest;
  const bool is_spurious = is_weak && old == expected && fails_spuriously();
  const bool succeeds = old == expected && !is_spurious;
  if (succeeds) {
    record(history, read_and_write(history, success), word, desired);
  } else if (failure == kRelaxed) {
    relacy_thread().atomic_load_relaxed_rmw(history.stores);
  } else {
    relacy_thread().atomic_load_acquire_rmw(history.stores);
  }
  note(where, "compare-exchange ", name_of(succeeds ? success : failure),
       " of ", word.data(), " from ", expected, " to ", desired, " finds ", old,
       is_spurious ? ", and fails spuriously" : "");
  expected = old;
  return succeeds;
}

void fence(MemoryOrder order, Where where) {
  order = order_at(where, order);
  if (order == kAcquire) rl::ctx().atomic_thread_fence_acquire();
  if (order == kRelease) rl::ctx().atomic_thread_fence_release();
  if (order == kAcqRel) rl::ctx().atomic_thread_fence_acq_rel();
  if (order == kSeqCst) rl::ctx().atomic_thread_fence_seq_cst();
  note(where, "fence ", name_of(order));
}

void light_fence(Where where) {
  run_asymmetric_fence(strength_for(where, Strength::light), where);
}

bool heavy_fence(Where where) {
  if (membarrier == Membarrier::misses) rl::ctx().atomic_thread_fence_seq_cst();
  if (membarrier == Membarrier::reaches)
    run_asymmetric_fence(strength_for(where, Strength::heavy), where);
  return membarrier != Membarrier::refuses;
}

void sleep(Word word, std::uint32_t expected, std::chrono::nanoseconds limit,
           Where where) {
  Thread& thread = this_thread();
  thread.has_spun = false;
  History& history = reach(word, where);
  if (history.latest != expected) {
    // The kernel has read it on this thread, which so sees nothing older.
    relacy_thread().atomic_load_relaxed_rmw(history.stores);
    return;
  }
  thread.sleeps_on = word.data();
  const bool timed = limit != std::chrono::nanoseconds::max();
  if (rl::ctx().park_current_thread(timed, false, false, info(where)) ==
      rl::unpark_reason_timeout) {
    thread.clock += limit;
  }
  thread.sleeps_on = nullptr;
}

bool wake(Word word, int sleepers, Where where) {
  rl::ctx().sched();
  std::vector<std::size_t> asleep;
  for (std::size_t id = 0; id < threads.size(); ++id) {
    if (threads[id].sleeps_on == word.data()) asleep.push_back(id);
  }
  while (std::ssize(asleep) > sleepers) {
    asleep.erase(asleep.begin() +
                 rl::rand(static_cast<unsigned>(asleep.size())));
  }
  for (const std::size_t id : asleep) {
    threads[id].sleeps_on = nullptr;
    rl::ctx().unpark_thread(static_cast<int>(id), false, info(where));
  }
  return !asleep.empty();
}

// After a yield Relacy stops giving stale values. The first step is not one,
// so that a thread on its way to sleep can still be given them.
void relax(Where where) {
  require_scenario(where);
  if (std::exchange(this_thread().has_spun, true)) {
    rl::ctx().yield(1, info(where));
  }
}

std::chrono::steady_clock::time_point now() {
  return std::chrono::steady_clock::time_point(this_thread().clock += kTick);
}

void forget_memory() {
  is_running = false;
  for (const Freed& gone : freed) give_back(gone.block, gone.alignment);
  freed.clear();
  bytes.clear();
}

void reset_memory() {
  forget_memory();
  membarrier = Membarrier::reaches;
  threads = {};
  for (Thread& thread : threads) begin(thread.fences, 0);
  is_running = true;
}

void release_memory() {
  is_running = false;
  for (Thread& thread : threads) end(thread.fences);
  bytes.for_each([](Byte& byte) {
    end(byte.history);
    rl::ctx().var_dtor(byte.accesses);
  });
}

}  // namespace acqrel::arch::internal::checker

// Relacy has replaced the forms without a size. These are weak, as its are, so
// that a program may have its own.
// NOLINTBEGIN(misc-new-delete-overloads)
[[gnu::weak]] void operator delete(void* block, std::size_t size) noexcept {
  acqrel::arch::internal::checker::on_delete(block, size, 0);
}
[[gnu::weak]] void operator delete[](void* block, std::size_t size) noexcept {
  acqrel::arch::internal::checker::on_delete(block, size, 0);
}
[[gnu::weak]] void operator delete(void* block, std::size_t size,
                                   std::align_val_t alignment) noexcept {
  acqrel::arch::internal::checker::on_delete(
      block, size, static_cast<std::size_t>(alignment));
}
[[gnu::weak]] void operator delete[](void* block, std::size_t size,
                                     std::align_val_t alignment) noexcept {
  ::operator delete(block, size, alignment);
}
// NOLINTEND(misc-new-delete-overloads)
