#include "bench/suites/inlined_peers.h"
#include "bench/suites/suites.h"

namespace acqrel::bench {

void add_inlined_o3_peers(Comparisons& comparisons) {
  add_inlined_peers<3>(comparisons);
}

}  // namespace acqrel::bench
