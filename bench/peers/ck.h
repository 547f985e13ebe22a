// Concurrency Kit's ck_ring, holding items by value, and its ck_sequence.

#ifndef ACQREL_BENCH_PEERS_CK_H_
#define ACQREL_BENCH_PEERS_CK_H_

#include <cstddef>
#include <memory>

#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) && __has_include(<ck_ring.h>)
// The header is C, and returns `false` as a null pointer.
#include <stdbool.h>
#pragma push_macro("false")
#undef false
#define false 0  // NOLINT(clang-diagnostic-keyword-macro)
#include <ck_ring.h>
#include <ck_sequence.h>
#pragma pop_macro("false")

namespace acqrel::bench {

// Calls what CK_RING_PROTOTYPE would generate, which cannot name a template.
template <typename T, bool ManyProducers = false, bool ManyConsumers = false>
struct CkRing {
  using value_type = T;

  explicit CkRing(std::size_t capacity)
      : slots(std::make_unique_for_overwrite<T[]>(capacity)) {
    ck_ring_init(&ring, static_cast<unsigned>(capacity));
  }
  bool try_push(const T& item) {
    return ManyProducers ? _ck_ring_enqueue_mp(&ring, slots.get(), &item,
                                               sizeof(T), nullptr)
                         : _ck_ring_enqueue_sp(&ring, slots.get(), &item,
                                               sizeof(T), nullptr);
  }
  bool try_pop(T& item) {
    return ManyConsumers
               ? _ck_ring_dequeue_mc(&ring, slots.get(), &item, sizeof(T))
               : _ck_ring_dequeue_sc(&ring, slots.get(), &item, sizeof(T));
  }

  std::unique_ptr<T[]> slots;
  alignas(CK_MD_CACHELINE) ck_ring ring;
};

// For one writer.
template <typename T>
struct alignas(128) CkSequence {
  explicit CkSequence(const T& first) : value(first) {
    ck_sequence_init(&sequence);
  }

  T load() const {
    for (;;) {
      const unsigned version = ck_sequence_read_begin(&sequence);
      const T copy = value;
      if (!ck_sequence_read_retry(&sequence, version)) return copy;
    }
  }
  void store(const T& next) {
    ck_sequence_write_begin(&sequence);
    value = next;
    ck_sequence_write_end(&sequence);
  }

  ck_sequence_t sequence;
  T value;
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
template <typename, bool = false, bool = false>
using CkRing = Missing<"libck-dev">;
template <typename>
using CkSequence = Missing<"libck-dev">;
}  // namespace acqrel::bench

#endif

#endif  // ACQREL_BENCH_PEERS_CK_H_
