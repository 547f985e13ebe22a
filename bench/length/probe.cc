// A file with one queue, whose handles are in memory. length.py compiles it,
// reads its sizes and runs it:  probe BURSTS

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#if defined(PROBE_MPMC)
#include "acqrel/queue/mpmc_queue.h"
using Probed = acqrel::MpmcQueue<std::uint64_t>;
#else
#include "acqrel/queue/spsc_queue.h"
using Probed = acqrel::SpscQueue<std::uint64_t>;
#endif

extern "C" {

[[gnu::noinline]] void push_site(Probed::Producer& out, std::uint64_t item) {
  out.push(item);
}

[[gnu::noinline]] std::uint64_t pop_site(Probed::Consumer& in) {
  return *in.pop();
}
}

// Prints how many items passed, and the nanoseconds of CPU time for each.
int main(int argc, char** argv) {
  // One thread fills half of the ring and drains it, so no call has to wait.
  constexpr std::uint64_t kBurst = 512;
  if (argc != 2) return 2;
  const std::uint64_t items = kBurst * std::strtoull(argv[1], nullptr, 10);
  Probed queue(2 * kBurst);
  auto out = queue.producer();
  auto in = queue.consumer();
  // The compiler cannot see through these, so it cannot specialise a site.
  auto* volatile push = push_site;
  auto* volatile pop = pop_site;

  const std::clock_t start = std::clock();
  for (std::uint64_t first = 0; first != items; first += kBurst) {
    for (std::uint64_t i = first; i != first + kBurst; ++i) push(out, i);
    for (std::uint64_t i = first; i != first + kBurst; ++i) {
      if (pop(in) != i) return 1;
    }
  }
  const auto ticks = static_cast<double>(std::clock() - start);
  const auto count = static_cast<double>(items);
  std::printf("%.0f %f\n", count, 1e9 * ticks / CLOCKS_PER_SEC / count);
  return 0;
}
