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

#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/handles/concepts.h"
#include "acqrel/queue/internal/handles/prefetch.h"
#include "acqrel/queue/internal/handles/window.h"
#include "acqrel/queue/internal/storage/elements.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// What a process shows while it holds a slot. It shows 0 while it takes one.
constexpr Index intent_to_hold(std::size_t number) {
  return 2 * (Index{number} + 1);
}

// `Pool` is one of pools.h.
template <typename Pool, bool Writes>
class PoolSide : public SideDefaults {
 public:
  using Ring = Pool;
  using Cursor = PoolSide;
  [[ACQREL_LOCAL]] static constexpr SideTraits kTraits{
      .writes = Writes,
      .competes = true,
      .claims_in_parts = true,
      .can_force = Writes && Pool::kIsFifo,
      .lock_free = true};

  explicit PoolSide(const Pool& pool) : pool_(pool) {}

  const Pool& ring() const noexcept { return pool_; }
  Index position() const noexcept { return window_.position; }
  void forget() noexcept { window_.forget(); }

  template <typename Intent = NoIntent>
  bool try_claim(UpTo wanted, Intent intent = {}) noexcept {
    if (window_.known() == 0 || wanted.count != 1) return false;
    if (Writes && pool_.state().refuses_pushes()) return false;
    return static_cast<bool>(take(intent));
  }

  void pace(UpTo, Pause pause) noexcept {
    // Both sides of a stack use one line, so there is none to keep off.
    if (!Pool::kIsFifo || pause == Pause::never) {
      window_.extend(position() + pool_.capacity());
    } else if constexpr (Pool::kIsFifo) {
      const auto limit = [this] { return position() + source().size(); };
      if (!pace_by_hint<typename Pool::Backend>(window_, pool_.capacity(), 1,
                                                pause, limit))
        return;
      source().prefetch_first(window_.found);
      prefetch_first<Writes>(pool_.raw_slots(), number_ + 1, window_.found);
    }
  }

  template <typename Intent = NoIntent>
  Result<std::size_t> claim(UpTo, Pause pause, Intent intent = {}) noexcept {
    pause_ = pause;
    Result<std::size_t> count = find([&] { return take(intent); });
    if (!count) window_.miss();
    return count;
  }

  template <typename Intent = NoIntent>
  Result<std::size_t> probe(Intent = {}) noexcept {
    return find([&]() -> Result<std::size_t> {
      if ((!Writes && pool_.has_returned()) || source().has_any())
        return std::size_t{0};
      return Status::empty;
    });
  }

 protected:
  using T = typename Pool::value_type;
  using Element = Elements<T, typename Pool::Backend>;

  T* item() const noexcept { return pool_.slots().at(number_)->item(); }
  std::size_t number() const noexcept { return number_; }
  Status pass_to(const auto& list) noexcept {
    if constexpr (Pool::kIsFifo) {
      // In a stream, the slots come round in order.
      prefetch_ahead<Writes, typename Pool::Slot>(pool_.raw_slots(), number_,
                                                  window_.known());
      source().prefetch_ahead(window_.known());
    }
    ++window_.position;
    return list.push(number_, pause_);
  }
  void hold(std::size_t number, auto intent) noexcept {
    number_ = number;
    intent.announce(intent_to_hold(number_));
  }

 private:
  auto source() const noexcept { return Writes ? pool_.free() : pool_.used(); }

  Result<std::size_t> take(auto intent) noexcept {
    Result<std::size_t> number = Status::empty;
    if constexpr (!Writes) number = pool_.take_back();
    if (!number) number = source().pop(pause_, intent);
    if (!number) return number;
    hold(*number, intent);
    return std::size_t{1};
  }

  // A closed queue is empty for good only if it was sealed before the look.
  Result<std::size_t> find(auto look) const noexcept {
    for (bool was_sealed = false;; was_sealed = true) {
      Result<std::size_t> found = look();
      if (found != Status::empty) return found;
      if (Writes) return Status::full;
      if (was_sealed) return Status::closed;
      if (!pool_.state().is_closed()) return found;
      if (!pool_.gate().try_seal()) return Status::busy;
    }
  }

  Pool pool_;
  std::size_t number_ = 0;  // Of the claimed slot.
  Window window_{0};  // It counts this side's calls, and is only for pacing.
  Pause pause_ = Pause::never;
};

template <typename Pool>
class PoolWriter : public PoolSide<Pool, true> {
  using T = typename Pool::value_type;
  using Element = typename PoolWriter::PoolSide::Element;

 public:
  using PoolWriter::PoolSide::PoolSide;

  // A close may refuse a push that has built its item, but only if that can be
  // undone. Any other push keeps the list open until it has finished.
  template <typename... Args>
  Status put(Args&&... args) {
    constexpr bool kIsItem =
        sizeof...(Args) == 1 &&
        (std::is_same_v<std::remove_cvref_t<Args>, T> && ...);
    // An item with a destructor may take over even a pointer or a number.
    constexpr bool kOnlyReads =
        (kIsOnlyCopied<Args> && ...) && (kIsItem || sizeof...(Args) == 0 ||
                                         std::is_trivially_destructible_v<T>);
    if constexpr (kOnlyReads) {
      return publish([](T&) {}, std::forward<Args>(args)...);
    } else if constexpr (kIsItem && std::is_nothrow_move_assignable_v<T>) {
      return publish([&](T& item) { ((args = std::move(item)), ...); },
                     std::forward<Args>(args)...);
    } else {
      const auto gate = this->ring().gate();
      if (!gate.try_enter()) return Status::closed;
      const ScopeExit leave([&] { gate.leave(); });
      return publish([](T&) {}, std::forward<Args>(args)...);
    }
  }

  // For a force_push: it pops as a consumer does, and keeps the slot. Its item
  // is at oldest() until put_forced(), for which the list is kept open.
  template <typename Intent = NoIntent>
  Result<bool> claim_oldest(Intent intent = {}) noexcept {
    const Pool& pool = this->ring();
    if (pool.free().has_any()) return Status::full;
    if (!pool.gate().try_enter()) return Status::closed;
    const Result<std::size_t> held = pool.used().pop(Pause::never, intent);
    if (held) {
      this->hold(*held, intent);
      return true;
    }
    pool.gate().leave();
    if (held != Status::empty) return held.error();
    return pool.free().has_any() ? Status::full : Status::busy;
  }
  T* oldest() const noexcept { return this->item(); }
  template <typename Item>
  void put_forced(Item&& item) noexcept {
    // Only between processes can a close refuse it.
    if (publish([](T&) {}, std::forward<Item>(item)) != Status{}) cancel(1);
    this->ring().gate().leave();
  }

  void cancel(std::size_t /*slots*/) const noexcept {
    free_slot(this->ring(), this->number());
  }

 private:
  template <typename Arg>
  static constexpr bool kIsOnlyCopied =
      std::is_lvalue_reference_v<Arg> || std::is_const_v<Arg> ||
      std::is_trivially_copyable_v<std::remove_reference_t<Arg>>;

  template <typename... Args>
  Status publish(auto hand_back, Args&&... args) {
    Element::construct(this->item(), std::forward<Args>(args)...);
    const Status status = this->pass_to(this->ring().used());
    if (status != Status{}) [[unlikely]] {
      hand_back(*this->item());
      Element::destroy(this->item());
    }
    return status;
  }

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
  using PoolReader::PoolSide::PoolSide;

  // Its position once it has taken the claimed item and all that are there now.
  Index tail() const noexcept {
    return this->position() + 1 + this->ring().size();
  }

  MoveOrCopy<T> front() const noexcept { return Element::moved(this->item()); }
  T& lend() const noexcept { return Element::lent(this->item()); }
  void pop_front() noexcept {
    Element::destroy(this->item());
    this->pass_to(this->ring().free());
  }

  void cancel(std::size_t /*slots*/) const noexcept {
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
    for (PoolReader<Pool> reader(pool); reader.claim(UpTo{1}, Pause::never);)
      reader.pop_front();
  }
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_LOCK_FREE_SIDES_H_
