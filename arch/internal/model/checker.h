// Runs a scenario under every schedule that a search covers.

#ifndef ACQREL_ARCH_INTERNAL_MODEL_CHECKER_H_
#define ACQREL_ARCH_INTERNAL_MODEL_CHECKER_H_

#include <cstdint>
#include <functional>
#include <source_location>
#include <string>
#include <vector>

namespace acqrel::model {

// Each search begins with kSeededRuns random schedules, which may read values
// two stores old. The tree searches then go one store back.
struct Search {
  enum Kind : std::uint8_t { exhaustive, bounded, seeded };
  Kind kind;
  unsigned count;  // Preemptions if bounded; schedules if seeded.

  std::string describe() const;
};

inline constexpr unsigned kSeededRuns = 2000;
inline constexpr Search kExhaustive{Search::exhaustive, 0};
constexpr Search preemptions(unsigned most) { return {Search::bounded, most}; }
constexpr Search seeded(unsigned runs) { return {Search::seeded, runs}; }

struct Verdict {
  std::string failure;  // Empty if there was none.
  std::string interleaving;
  std::uint64_t schedules = 0;
};

// `scenario` sets up, calls in_parallel(), and checks the outcome.
[[nodiscard]] Verdict check(const std::function<void()>& scenario,
                            Search search);

// Runs up to four threads, and returns when all have finished.
void in_parallel(const std::vector<std::function<void()>>& threads);

void expect(bool condition,
            std::source_location where = std::source_location::current());

}  // namespace acqrel::model

#endif  // ACQREL_ARCH_INTERNAL_MODEL_CHECKER_H_
