// The limit of a call that waits until a stop is requested.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_STOPPING_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_STOPPING_H_

#include <concepts>
#include <type_traits>
#include <version>

#if defined(__cpp_lib_jthread)
#include <stop_token>
#endif

namespace acqrel::internal {

// Tokens other than std::stop_token name their callback, as C++26 asks.
template <typename Token, typename Function>
struct StopCallback {};

template <typename Token, typename Function>
  requires requires { typename Token::template callback_type<Function>; }
struct StopCallback<Token, Function> {
  using Type = typename Token::template callback_type<Function>;
};

#if defined(__cpp_lib_jthread)
template <typename Function>
struct StopCallback<std::stop_token, Function> {
  using Type = std::stop_callback<Function>;
};
#endif

template <typename Token>
concept StopToken = requires(const Token& token) {
  { token.stop_requested() } -> std::same_as<bool>;
  typename StopCallback<Token, void (*)()>::Type;
};

template <typename Token>
struct UntilStopped {
  // NOLINTNEXTLINE(google-explicit-constructor)
  UntilStopped(const Token& stop) : token(&stop) {}

  const Token* token;
};

template <typename Limit>
inline constexpr bool kStops = false;
template <typename Token>
inline constexpr bool kStops<UntilStopped<Token>> = true;

template <typename Limit>
bool is_stopped(const Limit& limit) noexcept {
  if constexpr (kStops<Limit>) return limit.token->stop_requested();
  return false;
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_STOPPING_H_
