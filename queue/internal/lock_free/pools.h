// The storage of LockFreeQueue and LockFreeStack: slots, and the two lists of
// their numbers that sides.h works on.

#ifndef ACQREL_QUEUE_INTERNAL_LOCK_FREE_POOLS_H_
#define ACQREL_QUEUE_INTERNAL_LOCK_FREE_POOLS_H_

#include <algorithm>
#include <cstddef>
#include <new>
#include <type_traits>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/internal/lock_free/close_gate.h"
#include "acqrel/queue/internal/lock_free/index_ring.h"
#include "acqrel/queue/internal/lock_free/index_stack.h"
#include "acqrel/queue/internal/lock_free/sides.h"
#include "acqrel/queue/internal/storage/block.h"

namespace acqrel::internal {

template <typename T>
struct PoolSlot {
  T* item() noexcept { return reinterpret_cast<T*>(bytes); }
  alignas(T) std::byte bytes[sizeof(T)];
};

template <typename T, typename Backend>
struct LinkedSlot : PoolSlot<T> {
  arch::Atomic<Index, Backend> next;
};

template <typename Backend>
struct FifoPoolHeader {
  QueueState<Backend> state;
  IndexRingCursors<Backend> used;
  IndexRingCursors<Backend> free;
  alignas(arch::kPadding) arch::Atomic<Index, Backend> returned;
  arch::Atomic<Index, Backend> gate;
};

template <typename T, typename B,
          typename S = std::conditional_t<kPopCanThrow<T>, LinkedSlot<T, B>,
                                          PoolSlot<T>>>
class FifoPool : public RingView<FifoPoolHeader<B>, S> {
 public:
  static constexpr bool kIsFifo = true;
  using Slot = S;
  using value_type = T;
  using Backend = B;
  using List = IndexRing<B>;
  using Writer = PoolWriter<FifoPool>;
  using Reader = PoolReader<FifoPool>;
  using Layout =
      WithWords<typename FifoPool::RingView::Layout, typename List::Entry, 4>;

  FifoPool(std::byte* block, Shape shape)
      : FifoPool::RingView(block, shape),
        entries_(Layout::words(block, shape)) {}

  // Every sleeper is woken, since one that is woken alone could stop.
  void create(Index start, Scope scope) {
    ::new (&state()) QueueState<B>(scope, Wakes::all, Wakes::all);
    gate().create();
    used().create(start, 0);
    free().create(start, this->capacity());
    if constexpr (kPopCanThrow<T>) {
      returned().create(start, this->capacity());  // For the links.
      returned().create(start, 0);
    }
  }
  void destroy() noexcept { destroy_items(*this); }

  QueueState<B>& state() const noexcept { return this->header().state; }
  CloseGate<B, List> gate() const noexcept {
    return {this->header().gate, used(), state().not_empty().scope()};
  }
  void close() const noexcept {
    gate().try_seal();
    state().close();
  }
  Index tail() const noexcept { return used().end(); }
  Index traffic() const noexcept { return used().pushes() + free().pushes(); }
  std::size_t size() const noexcept {
    if constexpr (kPopCanThrow<T>)
      return std::min(used().size() + returned().size(), this->capacity());
    return used().size();
  }

  List used() const noexcept {
    return {this->header().used, entries_, this->capacity()};
  }
  List free() const noexcept {
    return {this->header().free, entries_ + 2 * this->capacity(),
            this->capacity()};
  }

  // An item whose pop has thrown cannot have its place back. It goes out before
  // any other.
  void put_back(std::size_t number) const noexcept {
    returned().put_back(number);
  }
  bool has_returned() const noexcept {
    if constexpr (kPopCanThrow<T>) return returned().has_any();
    return false;
  }
  Result<std::size_t> take_back() const noexcept {
    if constexpr (kPopCanThrow<T>) return returned().pop(Pause::never);
    return Status::empty;
  }

 private:
  IndexStack<B, Slot> returned() const noexcept {
    return {this->header().returned, this->slots()};
  }

  typename List::Entry* entries_;
};

template <typename Backend>
struct LifoPoolHeader {
  QueueState<Backend> state;
  // On one line, since each call changes both.
  alignas(arch::kPadding) arch::Atomic<Index, Backend> used;
  arch::Atomic<Index, Backend> free;
  arch::Atomic<Index, Backend> gate;
};

template <typename T, typename B>
class LifoPool : public RingView<LifoPoolHeader<B>, LinkedSlot<T, B>> {
 public:
  static constexpr bool kIsFifo = false;
  using value_type = T;
  using Backend = B;
  using List = IndexStack<B, LinkedSlot<T, B>>;
  using Writer = PoolWriter<LifoPool>;
  using Reader = PoolReader<LifoPool>;
  using LifoPool::RingView::RingView;

  void create(Index start, Scope scope) {
    ::new (&state()) QueueState<B>(scope, Wakes::all, Wakes::all);
    gate().create();
    used().create(start, 0);
    free().create(start, this->capacity());
  }
  void destroy() noexcept { destroy_items(*this); }

  QueueState<B>& state() const noexcept { return this->header().state; }
  CloseGate<B, List> gate() const noexcept {
    return {this->header().gate, used(), state().not_empty().scope()};
  }
  void close() const noexcept {
    gate().try_seal();
    state().close();
  }
  Index tail() const noexcept { return used().end(); }
  Index traffic() const noexcept { return used().pushes() + free().pushes(); }
  std::size_t size() const noexcept { return used().size(); }

  List used() const noexcept { return {this->header().used, this->slots()}; }
  List free() const noexcept { return {this->header().free, this->slots()}; }

  // An item whose pop has thrown goes back on top.
  void put_back(std::size_t number) const noexcept { used().put_back(number); }
  static bool has_returned() noexcept { return false; }
  static Result<std::size_t> take_back() noexcept { return Status::empty; }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOCK_FREE_POOLS_H_
