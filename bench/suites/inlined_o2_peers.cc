#include "bench/suites/inlined_peers.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_inlined_o2_peers(Comparisons& comparisons) {
  add_inlined_peers<2>(comparisons);
}

}  // namespace acqrel::bench
