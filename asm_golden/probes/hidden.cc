// Code that is hard to see or to classify, for hidden_test.py.

#include <csetjmp>
#include <cstdint>
#include <cstring>
#include <new>

#include "acqrel/arch/atomic.h"

namespace arch = acqrel::arch;
using Word = arch::Atomic<std::int64_t>;

void elsewhere();
void wake_sleepers(Word& word);

namespace {

void lock(Word& word) {
  while (word.exchange(1, arch::acquire) != 0) {
  }
}
void unlock(Word& word) { word.store(0, arch::release); }

[[gnu::noinline]] void count_down(Word& word, volatile std::int64_t* steps) {
  if (*steps == 0) return;
  count_down(word, steps + 1);
  word.store(1, arch::release);
}

}  // namespace

// It has the name of a function of acqrel's that the rules leave out.
[[gnu::noinline]] void wake_sleepers(Word& word) {
  word.fetch_add(1, arch::relaxed);
}

struct Holder {
  struct Part {
    ~Part() { elsewhere(); }
  } part;
  explicit Holder(Word& word);
};
[[gnu::noinline]] Holder::Holder(Word& word) {
  lock(word);
  elsewhere();
  unlock(word);
}

[[gnu::weak]] void hook(Word&) {}

extern "C" {

void construct(void* place, Word& word) { new (place) Holder(word); }

#define CASE(n)          \
  case n:                \
    out[n] = n;          \
    out[(n) + 32] = way; \
    break;
#define FOUR_CASES(n) CASE(n) CASE((n) + 1) CASE((n) + 2) CASE((n) + 3)
void switch_and_tail_call(Word& word, volatile int* out, int way,
                          void (*next)()) {
  lock(word);
  switch (way) {
    default:
      break;
      FOUR_CASES(0) FOUR_CASES(4) FOUR_CASES(8) FOUR_CASES(12) FOUR_CASES(16)
  }
  next();
}

void call_weak(Word& word) { hook(word); }

// Each label is also reached without the table.
void known_labels(Word& word, int which, int way) {
  static void* const kLabels[] = {&&first, &&second};
  if (way == 5) goto first;
  if (way == 6) goto second;
  if (way == 7) return word.store(3, arch::release);
  goto* kLabels[which];
first:
  word.store(1, arch::release);
second:
  word.store(2, arch::release);
}

void throw_past_a_handler(Word& word, int bad) {
  struct Careful {
    ~Careful() {
      try {
        elsewhere();
      } catch (...) {  // NOLINT(bugprone-empty-catch)
      }
    }
  };
  lock(word);
  {
    const Careful careful;
    if (bad != 0) throw bad;
  }
  unlock(word);
}

bool wide_update(__int128* word, __int128 seen, __int128 next) {
  return __sync_bool_compare_and_swap(word, seen, next);
}

void namesake(Word& word) { wake_sleepers(word); }

void call_under_lock(Word& word) {
  lock(word);
  elsewhere();
  unlock(word);
}

void call_after_lock(Word& word) {
  lock(word);
  unlock(word);
  elsewhere();
}

void throw_under_lock(Word& word, int bad) {
  lock(word);
  if (bad != 0) throw bad;
  unlock(word);
}

void throw_under_guard(Word& word, int bad) {
  lock(word);
  const struct Guard {
    ~Guard() { unlock(held); }
    Word& held;
  } guard{word};
  if (bad != 0) throw bad;
}

void computed_goto(Word& word, volatile std::int64_t* out, int which) {
  static void* const kLabels[] = {&&right, &&leak, &&again};
  lock(word);
again:
  goto* kLabels[out[which]];
leak:
  out[0] = 1;
  return;
right:
  unlock(word);
}

void long_jump(Word& word, std::jmp_buf place) {
  if (setjmp(place) != 0) return;
  lock(word);
  elsewhere();
  unlock(word);
}

void recursion(Word& word, std::int64_t* steps) { count_down(word, steps); }

void wide_load(__int128* from, __int128* to) {
  __atomic_load(from, to, __ATOMIC_ACQUIRE);
}

void copy(char* to, const char* from, std::size_t size) {
  std::memcpy(to, from, size);
}

void seq_cst_store(Word& word) { word.store(1, arch::seq_cst); }

// As a waiter's node in an MCS lock is.
std::int64_t update_on_stack(arch::Atomic<Word*>& shared) {
  Word own;
  shared.store(&own, arch::release);
  return own.fetch_add(1, arch::acq_rel);
}

// On Armv8.0, the store of the pair leads back to its load.
bool release_fence_update(Word& bottom, Word& top, std::int64_t seen) {
  bottom.store(seen, arch::release);
  arch::fence(arch::seq_cst);
  return top.compare_exchange_strong(seen, seen + 1, arch::seq_cst,
                                     arch::relaxed);
}

// The update that takes the lock is no release of it.
void never_unlocked(Word& word) { word.exchange(1, arch::acq_rel); }

}  // extern "C"
