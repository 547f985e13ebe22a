// An asynchronous logger. Each thread formats straight into a lane of its own,
// so no thread waits for another's call, and one thread does the writing.

#include <array>
#include <cstdio>
#include <thread>
#include <vector>

#include "acqrel/queue/fan_in_queue.h"

using Line = std::array<char, 128>;  // A longer one is cut.
using Lines = acqrel::FanInQueue<Line>;

void log_event(Lines::Producer& out, int worker, const char* event) {
  const auto room = out.reserve(1);
  if (!room) return;
  Line& line = room->front();
  std::snprintf(line.data(), line.size(), "worker %d: %s\n", worker, event);
  out.commit(1);
}

int main() {
  std::FILE* const file = std::tmpfile();
  if (file == nullptr) return 1;
  Lines lines(/*capacity of each lane*/ 1024, /*max_producers=*/64);
  std::jthread writer([&] {
    for (const Line& line : lines.consumer()) std::fputs(line.data(), file);
  });

  std::vector<std::jthread> workers(4);
  for (int id = 0; std::jthread & worker : workers) {
    worker = std::jthread([&lines, id = id++] {
      auto out = lines.producer();  // Kept for as long as the thread logs.
      for (int i = 0; i < 5000; ++i) log_event(out, id, "done");
    });
  }
  workers.clear();
  lines.close();  // The writer drains the lanes, and ends.
  writer.join();

  const auto bytes = static_cast<std::size_t>(std::ftell(file));
  std::printf("logged %zu bytes\n", bytes);
  return bytes == 20'000 * sizeof("worker 0: done") ? 0 : 1;
}
