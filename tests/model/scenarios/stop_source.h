// A stop source with one callback at a time, ordered as the standard's is.

#ifndef ACQREL_TESTS_MODEL_SCENARIOS_STOP_SOURCE_H_
#define ACQREL_TESTS_MODEL_SCENARIOS_STOP_SOURCE_H_

#include <functional>
#include <utility>

#include "tests/model/scenarios/scenario.h"

namespace acqrel::model {

class StopSource {
 public:
  template <typename Function>
  struct Callback;

  struct Token {
    template <typename Function>
    using callback_type = Callback<Function>;

    bool stop_requested() const {
      return (source->state_.load(arch::acquire) & kStopped) != 0;
    }

    StopSource* source;
  };

  template <typename Function>
  struct Callback {
    Callback(Token token, Function&& function) : source(token.source) {
      source->callback_ = function;
      if (source->state_.fetch_or(kRegistered, arch::acq_rel) & kStopped) {
        function();
        source->state_.fetch_or(kCalled, arch::release);
      }
    }
    ~Callback() {
      if ((source->state_.fetch_and(~kRegistered, arch::acq_rel) & kStopped) ==
          0)
        return;
      while ((source->state_.load(arch::acquire) & kCalled) == 0) relax();
    }

    StopSource* source;
  };

  Token token() { return {this}; }

  void request_stop() {
    if ((state_.fetch_or(kStopped, arch::acq_rel) & kRegistered) == 0) return;
    callback_();
    state_.fetch_or(kCalled, arch::release);
  }

 private:
  static constexpr unsigned kStopped = 1, kRegistered = 2, kCalled = 4;

  arch::Atomic<unsigned, Backend> state_;
  std::function<void()> callback_;
};

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_SCENARIOS_STOP_SOURCE_H_
