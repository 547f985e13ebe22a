// What every operation returns.
//
//   Status                        why an operation did not happen
//   to_string(status), out << status
//
//   Result<T, E = Status>         a value or an error, like std::expected
//   if (result), result.has_value()
//   *result, result->member       the value; checked in a debug build
//   result.value()                the same, but a failure throws UsageError
//   result.value_or(fallback)
//   result.error(), result == Status::full

#ifndef ACQREL_QUEUE_RESULT_H_
#define ACQREL_QUEUE_RESULT_H_

#include "acqrel/arch/internal/push_macros.h"

#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/arch/internal/target.h"
#include "acqrel/queue/usage_error.h"
#include "acqrel/queue/version.h"

namespace acqrel {

// Why an operation did not happen.
enum class Status : std::uint8_t {
  empty = 1,
  full,
  busy,       // Another thread has the next slot and has not finished with it.
  closed,     // Push: closed. Pop: closed and drained.
  timeout,    // Nothing was added or taken.
  too_large,  // The request can never fit.
  lagged,     // A lossy reader was overtaken.
  peer_died,  // The process being waited for is gone.
  damaged,    // Shared memory holds what no queue would have written.
  cancelled,  // A stop was requested. Nothing was added or taken.
};

constexpr const char* to_string(Status status) noexcept {
  switch (status) {
    case Status::empty:
      return "empty";
    case Status::full:
      return "full";
    case Status::busy:
      return "busy";
    case Status::closed:
      return "closed";
    case Status::timeout:
      return "timeout";
    case Status::too_large:
      return "too_large";
    case Status::lagged:
      return "lagged";
    case Status::peer_died:
      return "peer_died";
    case Status::damaged:
      return "damaged";
    case Status::cancelled:
      return "cancelled";
  }
  return "no error";
}

template <typename Traits>
std::basic_ostream<char, Traits>& operator<<(
    std::basic_ostream<char, Traits>& out, Status status) {
  return out << to_string(status);
}

namespace internal {

// A T whose move is deleted is copied instead.
template <typename T>
using MoveOrCopy =
    std::conditional_t<std::is_move_constructible_v<T>, T&&, const T&>;

// std::forward, for what a T is to be made from.
template <typename T, typename U>
constexpr decltype(auto) pass(std::remove_reference_t<U>& value) noexcept {
  return static_cast<
      std::conditional_t<std::is_same_v<U, T>, MoveOrCopy<T>, U&&>>(value);
}

template <typename Function>
struct Then {
  Function function;
};
template <typename Function>
Then(Function) -> Then<Function>;

template <typename E>
[[noreturn, gnu::cold, gnu::noinline]] void no_value(E error) {
  std::string text = "acqrel: value() of a failed Result";
  if constexpr (std::same_as<E, Status>) {
    text += std::string(": ") + to_string(error);
  } else if constexpr (requires { text += error.message(); }) {
    text += ": " + error.message();
  }
  usage_error(text.c_str());
}

// Stands in for std::optional around a number or a pointer. Compilers keep this
// in registers, where a union sends them through memory.
template <typename T>
class Plain {
 public:
  constexpr Plain() = default;
  template <typename... Args>
  constexpr explicit Plain(std::in_place_t, Args&&... args)
      : value_(std::forward<Args>(args)...), has_value_(true) {}

  constexpr bool has_value() const noexcept { return has_value_; }
  constexpr void reset() noexcept { has_value_ = false; }
  constexpr T& operator*() noexcept { return value_; }
  constexpr const T& operator*() const noexcept { return value_; }

 private:
  T value_{};
  bool has_value_ = false;
};

template <typename T>
using Maybe =
    std::conditional_t<std::is_scalar_v<T>, Plain<T>, std::optional<T>>;

}  // namespace internal

// A value or the reason that there is none, read like std::expected.
template <typename T, typename E = Status>
class Result {
 public:
  using value_type = T;
  using error_type = E;

  template <typename... Args>
  constexpr explicit Result(std::in_place_t, Args&&... args)
      : value_(std::in_place, std::forward<Args>(args)...) {}

  // Builds the value and, unless that throws, calls the function on it, which
  // returns E{} or an error. It lets a pop finish without a second move.
  template <typename Function, typename U>
  [[ACQREL_INLINE]] constexpr Result(internal::Then<Function> then, U&& value)
      : Result(std::in_place, std::forward<U>(value)) {
    error_ = then.function(*value_);
    if (error_ != E{}) value_.reset();
  }

  // NOLINTBEGIN(google-explicit-constructor)
  template <typename U>
    requires(std::same_as<std::remove_cvref_t<U>, T> && !std::same_as<T, E>)
  constexpr Result(U&& value)
      : Result(std::in_place, internal::pass<T, U>(value)) {}
  constexpr Result(E error) : error_(std::move(error)) {}
  // NOLINTEND(google-explicit-constructor)

  constexpr bool has_value() const noexcept { return value_.has_value(); }
  constexpr explicit operator bool() const noexcept { return has_value(); }

  constexpr T& operator*() & noexcept { return debug_check(), *value_; }
  constexpr const T& operator*() const& noexcept {
    return debug_check(), *value_;
  }
  constexpr T&& operator*() && noexcept { return std::move(**this); }
  constexpr T* operator->() noexcept { return std::addressof(**this); }
  constexpr const T* operator->() const noexcept {
    return std::addressof(**this);
  }

  // Like `*`, but a failed result is a usage error.
  constexpr T& value() & { return check(), **this; }
  constexpr const T& value() const& { return check(), **this; }
  constexpr T&& value() && { return check(), *std::move(*this); }

  template <typename U>
  constexpr T value_or(U&& fallback) const& {
    if (has_value()) return *value_;
    return static_cast<T>(internal::pass<T, U>(fallback));
  }
  template <typename U>
  constexpr T value_or(U&& fallback) && {
    if (has_value()) return static_cast<internal::MoveOrCopy<T>>(*value_);
    return static_cast<T>(internal::pass<T, U>(fallback));
  }

  constexpr const E& error() const noexcept { return error_; }

  friend constexpr bool operator==(const Result& result, const E& error) {
    return !result && result.error_ == error;
  }

 private:
  constexpr void check() const {
    if (!has_value()) internal::no_value(error_);
  }

  constexpr void debug_check() const noexcept {
    if (internal::kDebug && !has_value())
      internal::fatal("acqrel: * or -> on a failed Result");
  }

  internal::Maybe<T> value_;
  E error_{};
};

template <typename E>
class Result<void, E> {
 public:
  using value_type = void;
  using error_type = E;

  constexpr Result() = default;
  constexpr Result(E error)  // NOLINT(google-explicit-constructor)
      : failed_(true), error_(std::move(error)) {}

  constexpr bool has_value() const noexcept { return !failed_; }
  constexpr explicit operator bool() const noexcept { return has_value(); }
  constexpr const E& error() const noexcept { return error_; }

  friend constexpr bool operator==(const Result& result, const E& error) {
    return !result && result.error_ == error;
  }

 private:
  bool failed_ = false;
  E error_{};
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_RESULT_H_
