// The consumer's operations on every typed queue.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_CONSUMER_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_CONSUMER_H_

#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <limits>
#include <span>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/consuming.h"
#include "acqrel/queue/internal/handles/handle.h"
#include "acqrel/queue/internal/handles/pop_iterator.h"
#include "acqrel/queue/internal/storage/atomic_words.h"
#include "acqrel/queue/internal/storage/elements.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Reader, typename Wait, typename Lease>
class BasicConsumer : public Handle<Reader, Wait, Lease>,
                      public Consuming<BasicConsumer<Reader, Wait, Lease>> {
  static_assert(ItemReader<Reader>);
  using T = typename Reader::Ring::value_type;
  static constexpr bool kInPlace = InPlace<Reader>;
  static constexpr bool kOptimistic = Reader::kTraits.optimistic;
  static constexpr std::size_t kAll = std::numeric_limits<std::size_t>::max();

 public:
  using value_type = T;
  using BasicConsumer::Handle::Handle;

  // One item.

  [[nodiscard, ACQREL_INLINE]] Result<T> try_pop() { return take(NoWait{}); }
  [[ACQREL_INLINE]] Result<T> pop() { return take(Forever{}); }
  template <StopToken Token>
  [[ACQREL_INLINE]] Result<T> pop(const Token& stop) {
    return take(UntilStopped{stop});
  }

  template <typename Rep, typename Period>
  [[nodiscard]] Result<T> try_pop_for(
      std::chrono::duration<Rep, Period> limit) {
    return take(limit);
  }
  template <typename Clock, typename Duration>
  [[nodiscard]] Result<T> try_pop_until(
      std::chrono::time_point<Clock, Duration> limit) {
    return take(limit);
  }

  // One item, assigned straight from its slot. A failure leaves `item` alone.

  [[nodiscard, ACQREL_INLINE]] Result<void> try_pop_into(T& item) {
    return take_into(NoWait{}, item);
  }
  [[ACQREL_INLINE]] Result<void> pop_into(T& item) {
    return take_into(Forever{}, item);
  }
  template <StopToken Token>
  [[ACQREL_INLINE]] Result<void> pop_into(T& item, const Token& stop) {
    return take_into(UntilStopped{stop}, item);
  }

  // Many items, assigned to the front of `items`. The result is how many. An
  // assignment that throws ends the call, which throws only if it has none.

  [[nodiscard]] Result<std::size_t> try_pop_many(std::span<T> items) {
    return take_many(NoWait{}, items);
  }
  Result<std::size_t> pop_many(std::span<T> items) {
    return take_many(Forever{}, items);
  }
  template <StopToken Token>
  Result<std::size_t> pop_many(std::span<T> items, const Token& stop) {
    return take_many(UntilStopped{stop}, items);
  }
  template <typename Rep, typename Period>
  [[nodiscard]] Result<std::size_t> try_pop_many_for(
      std::span<T> items, std::chrono::duration<Rep, Period> limit) {
    return take_many(limit, items);
  }
  template <typename Clock, typename Duration>
  [[nodiscard]] Result<std::size_t> try_pop_many_until(
      std::span<T> items, std::chrono::time_point<Clock, Duration> limit) {
    return take_many(limit, items);
  }

  // In place: see from 1 to `most` adjacent items, and release those done with.

  [[nodiscard]] Result<std::span<const T>> try_peek(std::size_t most = kAll)
    requires kInPlace  // A queue with one consumer, or a lossless broadcast.
  {
    return look(NoWait{}, most);
  }
  Result<std::span<const T>> peek(std::size_t most = kAll)
    requires kInPlace  // A queue with one consumer, or a lossless broadcast.
  {
    return look(Forever{}, most);
  }
  template <StopToken Token>
  Result<std::span<const T>> peek(std::size_t most, const Token& stop)
    requires kInPlace  // A queue with one consumer, or a lossless broadcast.
  {
    return look(UntilStopped{stop}, most);
  }
  template <StopToken Token>
  Result<std::span<const T>> peek(const Token& stop)
    requires kInPlace  // A queue with one consumer, or a lossless broadcast.
  {
    return peek(kAll, stop);
  }
  template <typename Rep, typename Period>
  [[nodiscard]] Result<std::span<const T>> try_peek_for(
      std::chrono::duration<Rep, Period> limit, std::size_t most = kAll)
    requires kInPlace  // A queue with one consumer, or a lossless broadcast.
  {
    return look(limit, most);
  }
  template <typename Clock, typename Duration>
  [[nodiscard]] Result<std::span<const T>> try_peek_until(
      std::chrono::time_point<Clock, Duration> limit, std::size_t most = kAll)
    requires kInPlace  // A queue with one consumer, or a lossless broadcast.
  {
    return look(limit, most);
  }
  Result<void> release(std::size_t count)
    requires kInPlace  // A queue with one consumer, or a lossless broadcast.
  {
    this->check_live();
    this->check_not_lending();
    require(
        count <= clamped_distance(this->side().position(), peeked_end_, count),
        "acqrel: release() of more than was peeked");
    if (count == 0) return {};
    if constexpr (std::is_trivially_destructible_v<T> &&
                  requires { this->side().advance(count); }) {
      this->side().advance(count);
    } else {
      for (; count != 0; --count) this->side().pop_front();
    }
    this->finish();
    return {};
  }

 private:
  friend Consuming<BasicConsumer>;
  template <typename, typename, typename>
  friend class PopIterator;
  template <typename Limit>
  using Iterator = PopIterator<BasicConsumer, T, Limit>;
  static constexpr bool kCompetes = Reader::kTraits.competes;

  template <typename Limit>
  [[ACQREL_INLINE]] Result<T> take(Limit limit) {
    const Status status = this->claim(UpTo{1}, limit);
    if (status != Status{}) [[unlikely]]
      return status;
    return take_front();
  }

  // The claimed item goes straight into the result, and its slot is freed only
  // then.
  [[ACQREL_INLINE]] Result<T> take_front() {
    static_assert(std::is_constructible_v<T, MoveOrCopy<T>>,
                  "to be popped, an element must be movable or copyable; "
                  "consume() takes any");
    if constexpr (kOptimistic) {
      const auto read = [&](T& item) {
        return this->side().read(item).error();
      };
      return Result<T>(Then{read}, blank<T>());
    } else {
      std::size_t unused = 1;
      const ScopeExit end([&]() ACQREL_INLINE_LAMBDA { this->finish(unused); });
      const auto free_slot = [&](T&) {
        this->side().pop_front();
        unused = 0;
        return Status{};
      };
      return Result<T>(Then{free_slot}, this->side().front());
    }
  }

  template <typename Limit>
  [[ACQREL_INLINE]] Result<void> take_into(Limit limit, T& item) {
    static_assert(std::is_assignable_v<T&, AssignedFrom<T>>,
                  "pop_into() assigns to its item");
    const Status status = this->claim(UpTo{1}, limit);
    if (status != Status{}) [[unlikely]]
      return status;
    if constexpr (kOptimistic) {
      // A temporary keeps torn bytes from the caller.
      Result<void> read;
      const auto read_and_assign = [&](T& copy) {
        read = this->side().read(copy);
        if (read) item = static_cast<AssignedFrom<T>>(copy);
      };
      with_temporary<T>(read_and_assign, blank<T>());
      return read;
    } else {
      std::size_t unused = 1;
      const ScopeExit end([&]() ACQREL_INLINE_LAMBDA { this->finish(unused); });
      assign_front(item);
      unused = 0;
      return {};
    }
  }

  [[ACQREL_INLINE]] void assign_front(T& item) {
    using Source = AssignedFrom<T, decltype(this->side().front())>;
    item = static_cast<Source>(this->side().front());
    this->side().pop_front();
  }

  template <typename Limit>
  Result<std::size_t> take_many(Limit limit, std::span<T> items) {
    static_assert(std::is_assignable_v<T&, AssignedFrom<T>>,
                  "a bulk pop assigns to its items");
    Result<std::size_t> count = claim_some(items.size(), limit);
    if (!count || *count == 0) return count;
    if constexpr (kOptimistic) {
      return this->side().read_many(items);
    } else {
      std::size_t taken = 0;
#if defined(__cpp_exceptions)
      try {
#endif
        while (count) {
          take_claimed(items.subspan(taken, *count), taken);
          if (!Reader::kTraits.claims_in_parts || taken == items.size()) break;
          count = this->claim_up_to(items.size() - taken, NoPause{});
        }
#if defined(__cpp_exceptions)
      } catch (...) {
        // A thread's cancellation is no C++ exception, and must go on.
        if (taken == 0 || !std::current_exception()) throw;
      }
#endif
      return taken;
    }
  }

  void take_claimed(std::span<T> items, std::size_t& taken) {
    std::size_t left = items.size();
    const ScopeExit end([&] {
      taken += items.size() - left;
      this->finish(left);
    });
    if constexpr (requires { this->side().copy_out(items); }) {
      this->side().copy_out(items);
      left = 0;
    } else {
      for (T* item = items.data(); left != 0; --left) assign_front(*item++);
    }
  }

  template <typename Item>
  static void call(auto& function, Item& item) {
    static_cast<void>(std::invoke(function, item));
  }

  template <typename Limit, typename Function>
  [[ACQREL_INLINE]] Result<void> visit(Limit limit, Function& function) {
    if constexpr (kOptimistic) {
      return visit_copy(limit, function);
    } else {
      const Status status = this->claim(UpTo{1}, limit);
      if (status != Status{}) [[unlikely]]
        return status;
      const ScopeExit end([&]() ACQREL_INLINE_LAMBDA {
        this->side().pop_front();
        this->finish();
      });
      const auto lending = this->lending();
      call(function, this->side().lend());
      return {};
    }
  }

  // An item that may be overwritten cannot be lent.
  template <typename Limit, typename Function>
  Result<void> visit_copy(Limit limit, Function& function) {
    Result<void> read;
    const auto copy_and_call = [&](T& item) {
      const Reader before = this->side();
      if (const Status status = this->claim(UpTo{1}, limit);
          status != Status{}) {
        read = status;
      } else {
        read = this->side().read(item);
      }
      if (read) {
        const auto lending = this->lending();
        call(function, std::as_const(item));
      } else if constexpr (std::is_same_v<Limit, NoPause>) {
        this->side() = before;  // The next call is to report the lag.
      }
    };
    with_temporary<T>(copy_and_call, blank<T>());
    return read;
  }

  template <typename Limit>
  Result<std::size_t> claim_some(std::size_t count, Limit limit) {
    if (count != 0) return this->claim_up_to(count, limit);
    this->check_live();
    return count;
  }

  template <typename Limit>
  Result<std::span<const T>> look(Limit limit, std::size_t most) {
    if (Reader::kTraits.lends_one && most > 1) most = 1;
    Result<std::size_t> count = claim_some(most, limit);
    if (!count) return count.error();
    if (*count == 0) return std::span<const T>();
    const std::span<const T> items = this->side().run(*count);
    peeked_end_ = this->side().position() + items.size();
    return items;
  }

  Index peeked_end_ = this->side().position();
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_CONSUMER_H_
