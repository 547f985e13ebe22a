// An asynchronous logger for threads that come and go, whose lines vary in
// length and keep one order. They format straight into the queue.

#include <algorithm>
#include <cstdio>
#include <thread>
#include <vector>

#include "acqrel/queue/record_queue.h"

class Logger {
 public:
  explicit Logger(std::FILE* file)
      : writer_([this, file] { write_to(file); }) {}
  ~Logger() { lines_.close(); }  // The writer drains the queue, and is joined.

  // A line is cut at kLongest - 1 characters.
  void log(int worker, const char* event) {
    auto out = lines_.producer();
    const auto room = out.reserve(kLongest);
    if (!room) return;
    const int length =
        std::snprintf(reinterpret_cast<char*>(room->data()), room->size(),
                      "worker %d: %s", worker, event);
    if (length >= 0)
      out.commit(std::min(static_cast<std::size_t>(length), kLongest - 1));
  }

 private:
  static constexpr std::size_t kLongest = 256;

  void write_to(std::FILE* file) {
    for (auto in = lines_.consumer(); const auto line = in.peek();
         in.release()) {
      std::fwrite(line->data(), 1, line->size(), file);
      std::fputc('\n', file);
    }
  }

  acqrel::MpscRecordQueue<> lines_{1 << 16};
  std::jthread writer_;
};

int main() {
  std::FILE* const file = std::tmpfile();
  if (file == nullptr) return 1;
  {
    Logger logger(file);
    std::vector<std::jthread> workers(4);
    for (int id = 0; std::jthread & worker : workers) {
      worker = std::jthread([&logger, id = id++] {
        for (int i = 0; i < 5000; ++i) logger.log(id, "done");
      });
    }
  }
  const auto bytes = static_cast<std::size_t>(std::ftell(file));
  std::printf("logged %zu bytes\n", bytes);
  return bytes == 20'000 * sizeof("worker 0: done") ? 0 : 1;
}
