// Concurrency Kit's ck_ring, holding items by value, its ck_stack and its
// ck_sequence.

#ifndef ACQREL_BENCH_PEERS_CK_H_
#define ACQREL_BENCH_PEERS_CK_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) && __has_include(<ck_ring.h>)
// The header is C, and returns `false` as a null pointer.
#include <stdbool.h>
#pragma push_macro("false")
#undef false
#define false 0  // NOLINT(clang-diagnostic-keyword-macro)
#include <ck_ring.h>
#include <ck_sequence.h>
// Leaves out three functions that are not valid C++.
#define CK_F_STACK_BATCH_POP_UPMC
#define CK_F_STACK_BATCH_POP_MPMC
#define CK_F_STACK_PUSH_MPNC
#include <ck_stack.h>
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

// ck_stack links its user's nodes, so a stack of values takes a second one for
// the free nodes.
template <typename T>
class CkStack {
 public:
  using value_type = T;
  explicit CkStack(std::size_t capacity) : nodes_(capacity) {
    for (Node& node : nodes_) ck_stack_push_mpmc(&free_, &node.link);
  }

  bool try_push(const T& item) {
    return move_node(free_, used_, [&](T& value) { value = item; });
  }
  bool try_pop(T& item) {
    return move_node(used_, free_, [&](const T& value) { item = value; });
  }

 private:
  struct Node {
    ck_stack_entry link;
    T value;
  };

  static bool move_node(ck_stack& from, ck_stack& to, auto use) {
    ck_stack_entry* const link = ck_stack_pop_mpmc(&from);
    if (link == nullptr) return false;
    use(reinterpret_cast<Node*>(link)->value);
    return ck_stack_push_mpmc(&to, link), true;
  }

  std::vector<Node> nodes_;
  alignas(CK_MD_CACHELINE) ck_stack used_{};
  alignas(16) ck_stack free_{};
};

// The same with no free list, for a user whose items are the nodes. Each is a
// number below the capacity.
class CkIntrusiveStack {
 public:
  using value_type = std::uint64_t;
  explicit CkIntrusiveStack(std::size_t capacity) : nodes_(capacity) {}

  bool try_push(std::uint64_t item) {
    return ck_stack_push_mpmc(&stack_, &nodes_[item]), true;
  }
  bool try_pop(std::uint64_t& item) {
    const ck_stack_entry* const node = ck_stack_pop_mpmc(&stack_);
    if (node != nullptr)
      item = static_cast<std::uint64_t>(node - nodes_.data());
    return node != nullptr;
  }

 private:
  std::vector<ck_stack_entry> nodes_;
  alignas(CK_MD_CACHELINE) ck_stack stack_{};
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
template <typename>
using CkStack = Missing<"libck-dev">;
using CkIntrusiveStack = Missing<"libck-dev">;
}  // namespace acqrel::bench

#endif

#endif  // ACQREL_BENCH_PEERS_CK_H_
