// Consuming in place, and range-for: the same calls for items and for records.

#ifndef ACQREL_QUEUE_INTERNAL_HANDLES_CONSUMING_H_
#define ACQREL_QUEUE_INTERNAL_HANDLES_CONSUMING_H_

#include <chrono>
#include <cstddef>
#include <iterator>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/handle.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

// `Self` is a handle with visit(limit, function) and an Iterator<Limit>.
template <typename Self>
class Consuming {
 public:
  // Calls `function` on the oldest item where it lies, and then frees its slot,
  // even if the function throws.

  template <typename Function>
  [[nodiscard, ACQREL_INLINE]] Result<void> try_consume(Function&& function) {
    return self().visit(NoWait{}, function);
  }
  template <typename Function>
  [[ACQREL_INLINE]] Result<void> consume(Function&& function) {
    return self().visit(Forever{}, function);
  }
  template <typename Function, StopToken Token>
  [[ACQREL_INLINE]] Result<void> consume(Function&& function,
                                         const Token& stop) {
    return self().visit(UntilStopped{stop}, function);
  }
  template <typename Function, typename Rep, typename Period>
  [[nodiscard]] Result<void> try_consume_for(
      Function&& function, std::chrono::duration<Rep, Period> limit) {
    return self().visit(limit, function);
  }
  template <typename Function, typename Clock, typename Duration>
  [[nodiscard]] Result<void> try_consume_until(
      Function&& function, std::chrono::time_point<Clock, Duration> limit) {
    return self().visit(limit, function);
  }

  // The same for each item that is there now, so that it ends however fast more
  // come. The result is how many.
  template <typename Function>
  Result<std::size_t> try_consume_all(Function&& function) {
    Index end = 0;
    const auto first = [&](auto&& item) {
      end = newest();
      Self::call(function, item);
    };
    if (Result<void> visited = self().visit(NoWait{}, first); !visited)
      return visited.error();
    std::size_t count = 1;
    while (distance(self().side().position(), end) > 0 &&
           self().visit(NoPause{}, function))
      ++count;
    return count;
  }

  // Each item in turn, until a waiting call fails with anything but `lagged`.

  auto begin() { return typename Self::template Iterator<Forever>(self(), {}); }
  static std::default_sentinel_t end() noexcept { return {}; }

  template <StopToken Token>
  auto until(Token stop) & {
    return Until<Token>{&self(), std::move(stop)};
  }

 private:
  template <typename Token>
  struct Until {
    auto begin() const {
      return typename Self::template Iterator<UntilStopped<Token>>(*consumer,
                                                                   {stop});
    }
    static std::default_sentinel_t end() noexcept { return {}; }

    Self* consumer;
    Token stop;
  };

  Self& self() noexcept { return static_cast<Self&>(*this); }

  Index newest() noexcept {
    auto& side = self().side();
    if constexpr (std::remove_cvref_t<decltype(side)>::kTraits
                      .claims_in_parts) {
      return side.tail();
    } else {
      return side.ring().tail();
    }
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_HANDLES_CONSUMING_H_
