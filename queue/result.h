// What every operation returns.

#ifndef ACQREL_QUEUE_RESULT_H_
#define ACQREL_QUEUE_RESULT_H_

#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/target.h"
#include "acqrel/queue/usage_error.h"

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
  }
  return "no error";
}

template <typename Traits>
std::basic_ostream<char, Traits>& operator<<(
    std::basic_ostream<char, Traits>& out, Status status) {
  return out << to_string(status);
}

namespace internal {
template <typename Function>
struct Then {
  Function function;
};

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

  // Builds the value and, unless that throws, calls the function. It lets a pop
  // free its slot without moving the element a second time.
  template <typename Function, typename U>
  constexpr Result(internal::Then<Function> then, U&& value)
      : Result(std::in_place, std::forward<U>(value)) {
    then.function();
  }

  // NOLINTBEGIN(google-explicit-constructor)
  template <typename U>
    requires(std::same_as<std::remove_cvref_t<U>, T> && !std::same_as<T, E>)
  constexpr Result(U&& value) : Result(std::in_place, std::forward<U>(value)) {}
  constexpr Result(E error) : error_(std::move(error)) {}
  // NOLINTEND(google-explicit-constructor)

  constexpr bool has_value() const noexcept { return value_.has_value(); }
  constexpr explicit operator bool() const noexcept { return has_value(); }

  constexpr T& operator*() & noexcept { return *value_; }
  constexpr const T& operator*() const& noexcept { return *value_; }
  constexpr T&& operator*() && noexcept { return std::move(*value_); }
  constexpr T* operator->() noexcept { return std::addressof(*value_); }
  constexpr const T* operator->() const noexcept {
    return std::addressof(*value_);
  }

  // Like `*`, but a failed result is a usage error.
  constexpr T& value() & { return check(), **this; }
  constexpr const T& value() const& { return check(), **this; }
  constexpr T&& value() && { return check(), *std::move(*this); }

  template <typename U>
  constexpr T value_or(U&& fallback) const& {
    return has_value() ? *value_ : static_cast<T>(std::forward<U>(fallback));
  }
  template <typename U>
  constexpr T value_or(U&& fallback) && {
    return has_value() ? std::move(*value_)
                       : static_cast<T>(std::forward<U>(fallback));
  }

  constexpr const E& error() const noexcept { return error_; }

  friend constexpr bool operator==(const Result& result, const E& error) {
    return !result && result.error_ == error;
  }

 private:
  constexpr void check() const {
    if (!has_value()) internal::no_value(error_);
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

#endif  // ACQREL_QUEUE_RESULT_H_
