// Lean stand-ins for std::unique_ptr and std::function.
//
// The benchmark has a thousand kinds of queue and of trial. Each of those two
// templates costs a dozen functions for each, which slows the build.

#ifndef ACQREL_BENCH_HARNESS_OWNERS_H_
#define ACQREL_BENCH_HARNESS_OWNERS_H_

#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

namespace acqrel::bench {

// For an object that may be too large for the stack.
template <typename T>
class OnHeap {
 public:
  explicit OnHeap(auto... arguments) : object_(new T(arguments...)) {}
  OnHeap(const OnHeap&) = delete;
  ~OnHeap() { delete object_; }

  T& operator*() const { return *object_; }
  T* operator->() const { return object_; }

 private:
  T* object_;
};

// Its copies share one function.
template <typename Result, typename Argument>
class SharedFunction {
 public:
  SharedFunction() = default;
  SharedFunction(std::nullptr_t) {}  // NOLINT(google-explicit-constructor)
  template <typename Function>
    requires(!std::is_same_v<Function, SharedFunction>)
  SharedFunction(Function function)  // NOLINT(google-explicit-constructor)
      : function_(static_cast<void*>(new Function(std::move(function))),
                  &destroy<Function>),
        call_(&call<Function>) {}

  explicit operator bool() const { return call_ != nullptr; }
  Result operator()(Argument argument) const {
    return call_(function_.get(), argument);
  }

 private:
  template <typename Function>
  static void destroy(void* function) {
    delete static_cast<Function*>(function);
  }
  template <typename Function>
  static Result call(void* function, Argument argument) {
    return (*static_cast<Function*>(function))(argument);
  }

  std::shared_ptr<void> function_;
  Result (*call_)(void*, Argument) = nullptr;
};

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_HARNESS_OWNERS_H_
