// The ordered operations and fences in the library's source, and the means to
// weaken one of them while a scenario runs.

#ifndef ACQREL_TESTS_MODEL_SITES_H_
#define ACQREL_TESTS_MODEL_SITES_H_

#include <cstdint>
#include <string>
#include <vector>

#include "acqrel/arch/internal/model/memory.h"

namespace acqrel::model {

using arch::internal::checker::name_of;
using arch::internal::checker::Strength;

struct Site {
  std::string file;
  unsigned first_line;  // Compilers differ on which line a call is on.
  unsigned last_line;
  std::string call;  // As in "tail.store".
  Strength strength;
  bool on_failure;  // The second order of a compare-exchange.
  bool reached = false;

  // Each way to weaken it by one step.
  std::vector<Strength> weaker() const;
};

std::vector<Site> sites_in(const std::string& file, const std::string& text);

// Set by the weakening test; otherwise every operation runs as written.
struct Experiment {
  std::vector<Site> sites;
  const Site* weakened = nullptr;
  Strength replacement = Strength::none;
  std::string undiscovered;  // An ordered operation in queue/ that is no site.
};
inline Experiment experiment;

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_SITES_H_
