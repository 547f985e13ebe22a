#include "bench/suites/inlined.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_inlined_o2(Comparisons& comparisons) {
  add_inlined_of<2, std::uint32_t>(comparisons);
  add_inlined_of<2, std::uint64_t>(comparisons);
}

}  // namespace acqrel::bench
