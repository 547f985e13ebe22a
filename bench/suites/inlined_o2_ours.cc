#include "bench/suites/inlined_ours.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_inlined_o2_ours(Comparisons& comparisons) {
  add_inlined_ours<2>(comparisons);
}

}  // namespace acqrel::bench
