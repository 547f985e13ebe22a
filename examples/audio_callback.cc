// An audio callback hands blocks of samples to a recorder. The callback never
// waits, allocates, takes a page fault or makes a system call.

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <span>
#include <thread>

#include "acqrel/queue/memory.h"
#include "acqrel/queue/spsc_queue.h"

using Block = std::array<float, 128>;
using Blocks = acqrel::SpscQueue<Block, acqrel::NapWait>;

class Capture {
 public:
  explicit Capture(Blocks& blocks) : out_(blocks.producer()) {}

  // On the audio driver's thread. If the recorder is behind, the block is lost.
  void on_samples(const Block& samples) {
    if (!out_.try_push(samples)) ++dropped_;
  }

  int dropped() const { return dropped_; }

 private:
  Blocks::Producer out_;
  int dropped_ = 0;
};

int main() {
  Blocks blocks(256, acqrel::resident_memory());
  Capture capture(blocks);

  const std::jthread driver([&] {
    Block samples{};
    samples.fill(0.5F);
    for (int period = 0; period < 200; ++period) {
      capture.on_samples(samples);
      std::this_thread::sleep_for(std::chrono::microseconds(500));
    }
    blocks.close();
  });

  int recorded = 0;
  for (const Block& block : blocks.consumer())
    recorded += std::ranges::max(block) == 0.5F ? 1 : 0;
  std::printf("%d blocks recorded, %d dropped\n", recorded, capture.dropped());
  return recorded == 200 ? 0 : 1;
}
