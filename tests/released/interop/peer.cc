// One end of each shared structure. `run` builds it against this release and
// against the last, so it uses only calls that both have.
//
//   peer NAME create|remove|receive|send

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <thread>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/record_queue.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spmc_queue.h"
#include "acqrel/queue/spsc_queue.h"

namespace {

using namespace acqrel;
using namespace std::chrono_literals;
using Ready = Shared<SpscQueue<int>>;
constexpr int kItems = 20'000;

void check(bool condition, const std::string& what) {
  if (condition) return;
  std::fprintf(stderr, "peer: %s\n", what.c_str());
  std::exit(1);
}

bool send(auto& out, int item) {
  const auto bytes = std::as_bytes(std::span(&item, 1));
  if constexpr (requires { out.write(bytes); }) {
    return out.write(bytes).has_value();
  } else if constexpr (requires { out.abandon(); }) {
    return out.push(bytes).has_value();
  } else {
    return out.push(item).has_value();
  }
}

Result<int> receive(auto& in) {
  int item = 0;
  if constexpr (requires { in.read({}); }) {
    const auto count = in.read(std::as_writable_bytes(std::span(&item, 1)));
    if (!count) return count.error();
  } else if constexpr (requires { in.release(); }) {
    const auto record = in.peek();
    if (!record) return record.error();
    std::memcpy(&item, record->data(), sizeof(item));
    in.release();
  } else {
    return in.pop();
  }
  return item;
}

template <typename Q>
void play(const std::string& base, const std::string& kind,
          const std::string& part, auto... size) {
  const std::string name = base + kind;
  if (part == "create")
    return check(!!Shared<Q>::create(name, size...), "create " + kind);
  if (part == "remove") return void(Shared<Q>::remove(name));
  const auto queue = Shared<Q>::open(name).value();
  const auto ready = Ready::open(base).value();
  if (part == "receive") {
    auto in = [&] {
      if constexpr (requires { queue.subscribe(); }) {
        return queue.subscribe().value();
      } else {
        return queue.consumer().value();
      }
    }();
    ready.producer()->push(1);
    for (int item = 0; item < kItems; ++item)
      check(receive(in).value_or(-1) == item, kind + " lost an item");
    check(receive(in) == Status::peer_died, kind + " did not report a death");
    return check(!!queue.producer(),
                 kind + " kept the role of a dead producer");
  }
  // A child sends, with pauses that put the receiver to sleep, and is killed.
  if (fork() != 0) return void(wait(nullptr));
  auto out = queue.producer().value();
  if (kind == "spsc")
    check(!Shared<Q>::open(name)->producer(), "one role has two holders");
  ready.consumer()->pop();
  for (int item = 0; item < kItems; ++item) {
    if (item % 4096 == 0) std::this_thread::sleep_for(2ms);
    check(send(out, item), kind + " refused an item");
  }
  raise(SIGKILL);
}

}  // namespace

int main(int argc, char** argv) {
  check(argc == 3, "usage: peer NAME PART");
  const std::string base = argv[1];
  const std::string part = argv[2];
  using Latest = Shared<Seqlock<int>>;
  if (part == "create")
    check(Ready::create(base, 1) && Latest::create(base + "latest", 0),
          "create");
  if (part == "remove") Ready::remove(base), Latest::remove(base + "latest");
  if (part == "send") check(!!Latest::open(base + "latest")->store(7), "store");
  play<SpscQueue<int>>(base, "spsc", part, 64U);
  play<MpscQueue<int>>(base, "mpsc", part, 64U);
  play<SpmcQueue<int>>(base, "spmc", part, 64U);
  play<MpmcQueue<int>>(base, "mpmc", part, 64U);
  play<BroadcastQueue<int>>(base, "broadcast", part, 64U, 2U);
  play<LossyBroadcastQueue<int>>(base, "lossy", part, 32768U);
  play<ByteStream<>>(base, "bytes", part, 256U);
  play<SpscRecordQueue<>>(base, "spsc_records", part, 256U);
  play<MpscRecordQueue<>>(base, "mpsc_records", part, 256U);
  if (part == "receive")
    check(Latest::open(base + "latest")->load().value() == 7, "load");
  return 0;
}
