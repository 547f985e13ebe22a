// The producer's operations on every typed queue.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_PRODUCER_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_PRODUCER_H_

#include <chrono>
#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/arguments.h"
#include "acqrel/queue/internal/handles/handle.h"
#include "acqrel/queue/internal/storage/atomic_words.h"
#include "acqrel/queue/internal/storage/elements.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Writer, typename Wait, typename Lease>
class BasicProducer : public Handle<Writer, Wait, Lease> {
  static_assert(ItemWriter<Writer>);
  using T = typename Writer::Ring::value_type;
  using Machine = arch::internal::Machine<typename Writer::Ring::Backend>;
  static constexpr bool kInPlace = InPlace<Writer>;

 public:
  using value_type = T;
  using BasicProducer::Handle::Handle;

  // One item. A refused argument is left untouched.

  template <typename... Args>
  [[nodiscard, ACQREL_INLINE]] Result<void> try_emplace(Args&&... args) {
    return put(NoWait{}, std::forward<Args>(args)...);
  }
  template <typename... Args>
  [[ACQREL_INLINE]] Result<void> emplace(Args&&... args) {
    return put(Forever{}, std::forward<Args>(args)...);
  }
  // The token comes first, and is an argument for T if T can take it.
  template <typename Token, typename... Args>
    requires(StopToken<std::remove_cvref_t<Token>> &&
             !std::is_constructible_v<T, Token, Args...>)
  Result<void> emplace(Token&& stop, Args&&... args) {
    return put(UntilStopped{stop}, std::forward<Args>(args)...);
  }

  template <Pushable<T> U = T>
  [[nodiscard, ACQREL_INLINE]] Result<void> try_push(U&& item) {
    return put(NoWait{}, std::forward<U>(item));
  }
  template <Pushable<T> U = T>
  [[ACQREL_INLINE]] Result<void> push(U&& item) {
    return put(Forever{}, std::forward<U>(item));
  }
  template <Pushable<T> U = T, StopToken Token>
  [[ACQREL_INLINE]] Result<void> push(U&& item, const Token& stop) {
    return put(UntilStopped{stop}, std::forward<U>(item));
  }
  template <Pushable<T> U = T, typename Rep, typename Period>
  [[nodiscard]] Result<void> try_push_for(
      U&& item, std::chrono::duration<Rep, Period> limit) {
    return put(limit, std::forward<U>(item));
  }
  template <Pushable<T> U = T, typename Clock, typename Duration>
  [[nodiscard]] Result<void> try_push_until(
      U&& item, std::chrono::time_point<Clock, Duration> limit) {
    return put(limit, std::forward<U>(item));
  }

  // If the queue is full, it takes the oldest item out. It spins briefly for a
  // call that is at work on that slot, and otherwise never waits.
  template <Pushable<T> U = T>
  [[nodiscard]] Result<std::optional<T>> force_push(U&& item)
    requires(Writer::kTraits.can_force)  // Spmc, Mpmc or LockFreeQueue.
  {
    static_assert(std::is_constructible_v<T, MoveOrCopy<T>> && !kPopCanThrow<T>,
                  "force_push needs an element that moves without throwing");
    // What can throw comes first, or it would lose the item that was taken out.
    if constexpr (std::is_nothrow_constructible_v<T, U> ||
                  std::is_same_v<U, T>) {
      return force(std::forward<U>(item));
    } else if constexpr (sizeof(T) > kMaxStackTemporary) {
      return force(std::move(*std::make_unique<T>(std::forward<U>(item))));
    } else {
      T made = std::forward<U>(item);
      return force(std::move(made));
    }
  }

  // Many items. The result is how many went in; it is an error only if none
  // did. `pushed` is set to the same number, even if the call throws.

  template <ManyOf<T> Items = std::span<const T>>
  [[nodiscard]] Result<std::size_t> try_push_many(Items&& items,
                                                  PushedCount pushed = {}) {
    return put_many(NoWait{}, span_of<T>(std::forward<Items>(items)), pushed);
  }
  template <ManyOf<T> Items = std::span<const T>>
  Result<std::size_t> push_many(Items&& items, PushedCount pushed = {}) {
    return put_many(Forever{}, span_of<T>(std::forward<Items>(items)), pushed);
  }
  template <ManyOf<T> Items = std::span<const T>, StopToken Token>
  Result<std::size_t> push_many(Items&& items, const Token& stop,
                                PushedCount pushed = {}) {
    return put_many(UntilStopped{stop}, span_of<T>(std::forward<Items>(items)),
                    pushed);
  }
  template <ManyOf<T> Items = std::span<const T>, typename Rep, typename Period>
  [[nodiscard]] Result<std::size_t> try_push_many_for(
      Items&& items, std::chrono::duration<Rep, Period> limit,
      PushedCount pushed = {}) {
    return put_many(deadline_of(limit), span_of<T>(std::forward<Items>(items)),
                    pushed);
  }
  template <ManyOf<T> Items = std::span<const T>, typename Clock,
            typename Duration>
  [[nodiscard]] Result<std::size_t> try_push_many_until(
      Items&& items, std::chrono::time_point<Clock, Duration> limit,
      PushedCount pushed = {}) {
    return put_many(deadline_of(limit), span_of<T>(std::forward<Items>(items)),
                    pushed);
  }

  // In place: get from 1 to `count` adjacent slots, fill some, and commit
  // those.

  [[nodiscard]] Result<std::span<T>> try_reserve(std::size_t count)
    requires kInPlace  // A ring with one producer, and a trivially copyable T.
  {
    return reserve_within(NoWait{}, count);
  }
  Result<std::span<T>> reserve(std::size_t count)
    requires kInPlace  // A ring with one producer, and a trivially copyable T.
  {
    return reserve_within(Forever{}, count);
  }
  template <StopToken Token>
  Result<std::span<T>> reserve(std::size_t count, const Token& stop)
    requires kInPlace  // A ring with one producer, and a trivially copyable T.
  {
    return reserve_within(UntilStopped{stop}, count);
  }
  Result<void> commit(std::size_t count)
    requires kInPlace  // A ring with one producer, and a trivially copyable T.
  {
    this->check_live();
    require(count <=
                clamped_distance(this->side().position(), reserved_end_, count),
            "acqrel: commit() of more than was reserved");
    if (this->state().refuses_pushes()) return Status::closed;
    this->side().advance(count);
    this->finish();
    return {};
  }

 protected:
  template <typename Request = UpTo, typename Limit, typename... Args>
  [[ACQREL_INLINE]] Result<void> put(Limit limit, Args&&... args) {
    Status status = this->claim(Request{UpTo{1}}, limit);
    if (status != Status{}) [[unlikely]]
      return status;
    std::size_t unused = 1;
    const ScopeExit end([&]() ACQREL_INLINE_LAMBDA { this->finish(unused); });
    status = fill(std::forward<Args>(args)...);
    if (status != Status{}) [[unlikely]]
      return status;
    unused = 0;
    return {};
  }

  // A call that waits goes on until all are in, unless told otherwise.
  template <bool WaitsForAll = true, typename Limit, typename Item>
  Result<std::size_t> put_many(Limit limit, std::span<Item> items,
                               PushedCount report) {
    constexpr bool kGoesOn =
        (WaitsForAll && kWaits<Limit>) || Writer::kTraits.claims_in_parts;
    std::size_t pushed = 0;
    const ScopeExit end([&] { report.set(pushed); });
    Result<std::size_t> count = claim_some(items.size(), limit);
    while (count && *count != 0) {
      const Status refusal = put_claimed(items.subspan(pushed, *count), pushed);
      if (refusal != Status{}) {
        count = refusal;
      } else if (!kGoesOn || pushed == items.size()) {
        return pushed;
      } else if constexpr (kWaits<Limit>) {
        count = claim_some(items.size() - pushed, limit);
      } else {
        count = claim_some(items.size() - pushed, NoPause{});
      }
    }
    if (pushed != 0) return pushed;
    return count;
  }

 private:
  template <typename U>
  Result<std::optional<T>> force(U&& item) {
    Writer& side = this->side();
    for (int tries = Machine::kTriesWhileBusy;; Machine::relax()) {
      // NOLINTNEXTLINE(bugprone-use-after-move): a refused push takes nothing.
      const Result<void> pushed = put(NoPause{}, std::forward<U>(item));
      if (pushed) return Result<std::optional<T>>(std::in_place);
      if (!would_block(pushed)) return pushed.error();

      const ScopeExit end([&] { this->finish(); });
      const Result<bool> has_item = side.claim_oldest();
      if (has_item == Status::full) continue;
      if (has_item == Status::busy && --tries > 0) continue;
      if (has_item == Status::closed) this->state().finish_closing();
      if (!has_item) return has_item.error();
      // In place, since an item may be too large for the stack.
      const auto replace = [&](std::optional<T>& dropped) {
        using Element = Elements<T, typename Writer::Ring::Backend>;
        if (*has_item) {
          dropped.emplace(Element::moved(side.oldest()));
          Element::destroy(side.oldest());
        }
        if constexpr (Writer::kTraits.lock_free) {
          side.put_forced(std::forward<U>(item));
        } else {
          side.put(std::forward<U>(item));
        }
        return Status{};
      };
      return Result<std::optional<T>>(Then{replace},
                                      std::nullopt_t(std::nullopt));
    }
  }

  template <typename... Args>
  [[ACQREL_INLINE]] Status fill(Args&&... args) {
    if constexpr (Writer::kTraits.lock_free) {
      const Status status = this->side().put(std::forward<Args>(args)...);
      if (status == Status::closed) [[unlikely]]
        this->state().finish_closing();
      return status;
    } else {
      this->side().put(std::forward<Args>(args)...);
      return Status{};
    }
  }

  template <typename Item>
  Status put_claimed(std::span<Item> items, std::size_t& pushed) {
    std::size_t left = items.size();
    const ScopeExit end([&] {
      pushed += items.size() - left;
      this->finish(left);
    });
    if constexpr (requires { this->side().copy_in(items); }) {
      this->side().copy_in(items);
      left = 0;
    } else {
      using Source = std::conditional_t<std::is_const_v<Item>, const T&, T&&>;
      for (Item* item = items.data(); left != 0; --left) {
        const Status refusal = fill(static_cast<Source>(*item++));
        if (refusal != Status{}) return refusal;
      }
    }
    return Status{};
  }

  // So that all the claims of one call share its time.
  static Deadline deadline_of(auto limit) {
    return to_deadline(limit, Machine::now());
  }

  template <typename Limit>
  Result<std::size_t> claim_some(std::size_t count, Limit limit) {
    if (count != 0) return this->claim_up_to(count, limit);
    this->check_live();
    if (this->state().refuses_pushes()) return Status::closed;
    return count;
  }

  template <typename Limit>
  Result<std::span<T>> reserve_within(Limit limit, std::size_t most) {
    if (Writer::kTraits.lends_one && most > 1) most = 1;
    Result<std::size_t> count = claim_some(most, limit);
    if (!count) return count.error();
    const std::span<T> room = this->side().run(*count);
    reserved_end_ = this->side().position() + room.size();
    return room;
  }

  Index reserved_end_ = this->side().position();
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_PRODUCER_H_
