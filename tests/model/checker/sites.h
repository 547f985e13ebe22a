// The ordered operations and fences in the library's source, and the means to
// weaken one of them while a scenario runs.

#ifndef ACQREL_TESTS_MODEL_CHECKER_SITES_H_
#define ACQREL_TESTS_MODEL_CHECKER_SITES_H_

#include <cstdint>
#include <string>
#include <vector>

#include "acqrel/arch/order.h"
#include "tests/model/checker/checker.h"

namespace acqrel::model {

// The memory orders, and then the two asymmetric fences.
enum class Strength : std::uint8_t {
  none,  // Relaxed, or no fence.
  acquire,
  release,
  acq_rel,
  seq_cst,
  light,
  heavy,
};

const char* name_of(Strength strength);
inline const char* name_of(arch::MemoryOrder order) {
  return name_of(static_cast<Strength>(order));
}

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

// What the operation at `where` is to run with.
Strength strength_at(Where where, Strength written, bool on_failure = false);

inline arch::MemoryOrder order_at(Where where, arch::MemoryOrder written,
                                  bool on_failure = false) {
  return static_cast<arch::MemoryOrder>(
      strength_at(where, static_cast<Strength>(written), on_failure));
}

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_CHECKER_SITES_H_
