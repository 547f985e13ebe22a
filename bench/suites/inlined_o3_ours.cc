#include "bench/suites/inlined_ours.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_inlined_o3_ours(Comparisons& comparisons) {
  add_inlined_ours<3>(comparisons);
}

}  // namespace acqrel::bench
