// Refers to a function that outlives it, so that its caller is compiled once.

#ifndef ACQREL_QUEUE_INTERNAL_WAITING_FUNCTION_REF_H_
#define ACQREL_QUEUE_INTERNAL_WAITING_FUNCTION_REF_H_

#include <cstddef>

namespace acqrel::internal {

template <typename R>
class FunctionRef {
 public:
  // NOLINTBEGIN(google-explicit-constructor)
  FunctionRef(std::nullptr_t) {}
  template <typename Function>
  FunctionRef(const Function* function)
      : function_(function), call_(&call<Function>) {}
  // NOLINTEND(google-explicit-constructor)

  explicit operator bool() const noexcept { return call_ != nullptr; }
  R operator()() const { return call_(function_); }

 private:
  template <typename Function>
  static R call(const void* function) {
    return (*static_cast<const Function*>(function))();
  }

  const void* function_ = nullptr;
  R (*call_)(const void*) = nullptr;
};

using Condition = FunctionRef<bool>;

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_WAITING_FUNCTION_REF_H_
