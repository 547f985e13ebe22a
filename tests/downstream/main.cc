// A user's program.

#include <cstdint>
#include <thread>
#include <type_traits>

#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/version.h"

#if !defined(EXPECTED_BACKEND)
#define EXPECTED_BACKEND StdBackend
#endif
static_assert(std::is_same_v<acqrel::arch::DefaultBackend,
                             acqrel::arch::EXPECTED_BACKEND>);
static_assert(ACQREL_VERSION >= 200);

int main() {
  acqrel::SpscQueue<std::int64_t> queue(8);
  const std::jthread producer([&] {
    auto out = queue.producer();
    for (std::int64_t number = 1; number <= 1000; ++number) out.push(number);
    queue.close();
  });
  int sum = 0;
  // The narrowing would not compile if acqrel's warning flags leaked here.
  for (auto in = queue.consumer(); auto number = in.pop();)
    sum += *number;  // NOLINT(bugprone-narrowing-conversions)
  return sum == 500500 ? 0 : 1;
}
