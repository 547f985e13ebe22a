// How the lock-free structures carry items of any type.
//
// Each slot's number is in a list of free slots, in a list of used ones, or
// with one call. A push moves a number from the first list to the second, and a
// pop moves it back. So a thread that stops holds one slot, and holds up
// nobody.

#ifndef ACQREL_QUEUE_INTERNAL_LOCK_FREE_SIDES_H_
#define ACQREL_QUEUE_INTERNAL_LOCK_FREE_SIDES_H_

#include <cstddef>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/storage/elements.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// `Pool` is one of pools.h.
template <typename Pool, bool Writes>
class PoolSide {
 public:
  using Ring = Pool;

  explicit PoolSide(const Pool& pool)
      : pool_(pool), source_(Writes ? pool.free() : pool.used()) {}

  const Pool& ring() const noexcept { return pool_; }
  Index position() const noexcept { return passed_; }
  bool covers(UpTo) const noexcept { return source_.known() > 0; }
  void forget() noexcept { source_.forget(); }
  [[ACQREL_INLINE]] void prepare(UpTo, Pause pause) noexcept {
    source_.prepare(pause);
  }

  [[ACQREL_INLINE]] Result<std::size_t> claim(UpTo, auto intent) noexcept {
    pause_ = may_back_off(intent);
    Result<std::size_t> number = Status::empty;
    if constexpr (!Writes) number = pool_.take_back();
    if (!number) number = source_.pop(pause_);
    if (!number) [[unlikely]]
      return number == Status::empty ? kNotReady : number;
    number_ = *number;
    // In a stream, the slots come round in order.
    pool_.slots().template prefetch_ahead<Writes>(number_, source_.known());
    return std::size_t{1};
  }

  Result<std::size_t> probe(auto) noexcept {
    if ((!Writes && pool_.has_returned()) || source_.has_any())
      return std::size_t{0};
    return kNotReady;
  }

 protected:
  using T = typename Pool::value_type;
  using Element = Elements<T, typename Pool::Backend>;

  T* item() const noexcept { return pool_.slots().at(number_)->item(); }
  std::size_t number() const noexcept { return number_; }
  [[ACQREL_INLINE]] Status pass_to(const auto& list) noexcept {
    ++passed_;
    return list.push(number_, pause_);
  }

 private:
  static constexpr Status kNotReady = Writes ? Status::full : Status::empty;

  Pool pool_;
  typename Pool::List::Popper source_;
  std::size_t number_ = 0;  // Of the claimed slot.
  Index passed_ = 0;
  Pause pause_ = Pause::never;
};

template <typename Pool>
class PoolWriter : public PoolSide<Pool, true> {
  using T = typename Pool::value_type;
  using Element = typename PoolWriter::PoolSide::Element;

 public:
  static constexpr SideTraits kTraits{
      .writes = true, .competes = true, .probes = true, .lock_free = true};
  using PoolWriter::PoolSide::PoolSide;

  template <typename... Args>
  [[ACQREL_INLINE]] Status put(Args&&... args) {
    Element::construct(this->item(), std::forward<Args>(args)...);
    const Status status = this->pass_to(this->ring().used());
    if (status != Status{}) [[unlikely]] {
      const ScopeExit end(
          [&]() ACQREL_INLINE_LAMBDA { Element::destroy(this->item()); });
      // A close does not wait for this push, so an item that was moved in goes
      // back.
      if constexpr (sizeof...(Args) == 1 && (std::is_same_v<Args, T> && ...) &&
                    std::is_move_assignable_v<T> &&
                    !std::is_trivially_copyable_v<T>)
        ((args = std::move(*this->item())), ...);
    }
    return status;
  }

  [[ACQREL_INLINE]] void cancel(std::size_t /*slots*/) const noexcept {
    free_slot(this->ring(), this->number());
  }

 private:
  [[gnu::cold, gnu::noinline]] static void free_slot(
      Pool pool, std::size_t number) noexcept {
    pool.free().push(number, Pause::never);
    pool.state().not_full().notify();
  }
};

template <typename Pool>
class PoolReader : public PoolSide<Pool, false> {
  using T = typename Pool::value_type;
  using Element = typename PoolReader::PoolSide::Element;

 public:
  static constexpr SideTraits kTraits{
      .competes = true, .probes = true, .lock_free = true};
  using PoolReader::PoolSide::PoolSide;

  // Its position once it has taken the claimed item and all that are there now.
  Index tail() const noexcept {
    return this->position() + 1 + this->ring().size();
  }

  [[ACQREL_INLINE]] MoveOrCopy<T> front() const noexcept {
    return Element::moved(this->item());
  }
  [[ACQREL_INLINE]] T& lend() const noexcept {
    return Element::lent(this->item());
  }
  [[ACQREL_INLINE]] void pop_front() noexcept {
    Element::destroy(this->item());
    this->pass_to(this->ring().free());
  }

  [[ACQREL_INLINE]] void cancel(std::size_t /*slots*/) const noexcept {
    if constexpr (kPopCanThrow<T>) {
      this->ring().put_back(this->number());
      this->ring().state().not_empty().notify();
    }
  }
};

// For a pool's destroy().
template <typename Pool>
void destroy_items(const Pool& pool) noexcept {
  if constexpr (!std::is_trivially_destructible_v<typename Pool::value_type>) {
    for (PoolReader<Pool> reader(pool); reader.claim(UpTo{1}, NoIntent{});)
      reader.pop_front();
  }
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOCK_FREE_SIDES_H_
