// A publisher and subscribers that survive each other's restarts.
//
// Each run of the publisher replaces the segment, so it never inherits a closed
// queue. A subscriber that finds its segment orphaned opens the name again.

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <string>
#include <thread>

#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/shared.h"

namespace {

using namespace std::chrono_literals;

struct Price {
  int run;  // Of the publisher.
  int cents;
};

using Feed = acqrel::Shared<acqrel::LossyBroadcastQueue<Price>>;
constexpr acqrel::SharedOptions kOptions{.mode = 0644, .type_tag = "Price/1"};

[[noreturn]] void publish(const std::string& name, int run) {
  auto out = Feed::replace(name, 1024, kOptions).value().producer().value();
  for (int cents = 100;; ++cents) {
    out.push({run, cents});
    std::this_thread::sleep_for(1ms);
  }
}

// Calls use(price) until it returns false, whatever becomes of the publisher.
void subscribe(const std::string& name, auto use) {
  for (;; std::this_thread::sleep_for(10ms)) {
    const auto feed = Feed::open_read_only(name, kOptions);
    if (feed.error().code() == std::errc::no_such_file_or_directory)
      continue;  // Not started yet.
    auto in = feed.value().subscribe().value();
    for (;;) {
      const auto price = in.try_pop_for(100ms);
      if (price && !use(*price)) return;
      if (price || price == acqrel::Status::lagged) continue;
      if (price != acqrel::Status::timeout || feed->is_orphaned()) break;
    }
  }
}

pid_t start_publisher(const std::string& name, int run) {
  const pid_t child = fork();
  if (child == 0) alarm(60), publish(name, run);
  return child;
}

void crash(pid_t process) {
  if (process > 0) kill(process, SIGKILL), waitpid(process, nullptr, 0);
}

}  // namespace

int main() {
  const std::string name =
      "/acqrel-prices-" +
      std::to_string(
          std::chrono::steady_clock::now().time_since_epoch().count());
  int run = 1;
  pid_t publisher = start_publisher(name, run);

  // One subscriber sees the publisher through two crashes.
  subscribe(name, [&](Price price) {
    if (price.run != run) return true;
    std::printf("run %d: %d cents\n", price.run, price.cents);
    if (run == 3) return false;
    crash(publisher);
    publisher = start_publisher(name, ++run);
    return true;
  });

  // The publisher has not noticed it go, and serves the next.
  int seen = 0;
  subscribe(name, [&](Price price) { return seen = price.run, false; });
  crash(publisher);
  return Feed::remove(name) && seen == 3 ? 0 : 1;
}
