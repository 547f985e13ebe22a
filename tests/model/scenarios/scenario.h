// The list of scenarios, which each file of this folder adds to.

#ifndef ACQREL_TESTS_MODEL_SCENARIOS_SCENARIO_H_
#define ACQREL_TESTS_MODEL_SCENARIOS_SCENARIO_H_

#include <functional>
#include <initializer_list>
#include <string>
#include <vector>

#include "acqrel/arch/internal/model/memory.h"
#include "acqrel/arch/model.h"
#include "acqrel/queue/internal/waiting/pacing.h"

namespace acqrel::model {

using arch::internal::checker::kTick;
using arch::internal::checker::Membarrier;
using arch::internal::checker::membarrier;
using arch::internal::checker::relax;
using arch::internal::checker::will_read;
using arch::internal::checker::will_write;
using internal::Pause;

struct Scenario {
  std::string name;  // "structure/what"
  Search search;
  std::function<void()> body;
};

inline std::vector<Scenario>& all_scenarios() {
  static std::vector<Scenario> scenarios;
  return scenarios;
}

struct Scenarios {
  Scenarios(const std::string& structure,
            std::initializer_list<Scenario> list) {
    for (const Scenario& scenario : list) {
      all_scenarios().push_back(
          {structure + "/" + scenario.name, scenario.search, scenario.body});
    }
  }
};

// Lets a thread wait for another without ordering anything.
class RelaxedFlag {
 public:
  void set() { set_.store(true, arch::relaxed); }
  void wait() const {
    while (!set_.load(arch::relaxed)) relax();
  }

 private:
  arch::Atomic<bool, Backend> set_;
};

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_SCENARIOS_SCENARIO_H_
