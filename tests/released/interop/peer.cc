// A process that uses one segment as `run` tells it to. It answers each line of
// its input with a line: the numbers of the items that it took, and a status.
//
//   peer NAME KIND narrow|wide
//
// It is built against every release. RELEASE is that release's place in
// releases.txt, from 1, and today's code comes after the last.

#include <unistd.h>

#include <array>
#include <bit>
#include <chrono>
#include <cstdint>
#include <cstring>
#include <iostream>
#include <optional>
#include <span>
#include <string>
#include <thread>
#include <type_traits>
#include <utility>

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

#if !defined(RELEASE)
#define RELEASE 1000
#endif
#if RELEASE >= 2
#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#endif
#if RELEASE >= 3
#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/low_latency_queue.h"
#endif

namespace {

using namespace acqrel;

// Every word depends on the number, so a part of another item shows.
template <std::size_t Words, std::size_t Alignment>
struct alignas(Alignment) Numbered {
  static Numbered of(std::uint32_t number) {
    Numbered item{};
    for (std::uint32_t i = 0; i < Words; ++i)
      item.words[i] = number + i * 0x9e3779b9 * (number + 1);
    return item;
  }

  std::string text() const {
    if (words != of(words[0]).words) return "torn ";
    return std::to_string(words[0]) + " ";
  }

  std::array<std::uint32_t, Words> words;
};

// One needs padding after it, and the other moves the slots and fills a line.
using Narrow = Numbered<3, 4>;
using Wide = Numbered<64, 256>;

std::string text_of(Status status) {
  return status == Status{} ? "ok" : to_string(status);
}

template <typename T>
std::string keep(Result<T, Error> result, std::optional<T>& place) {
  if (result) {
    place.emplace(*std::move(result));
    return "ok";
  }
  if (result.error().code() == SharedErrc::role_taken) return "role_taken";
  return result.error().message();
}

auto writer_of(const auto& shared) {
  if constexpr (requires { shared.writer(); }) {
    return shared.writer();
  } else {
    return shared.producer();
  }
}

template <typename Q>
auto reader_of(const Shared<Q>& shared) {
  if constexpr (requires { shared.load(); }) {
    return Result<Shared<Q>, Error>(Shared<Q>(shared));
#if RELEASE >= 2
  } else if constexpr (requires { shared.subscribe(from_oldest); }) {
    return shared.subscribe(from_oldest);
#endif
  } else if constexpr (requires { shared.subscribe(); }) {
    return shared.subscribe();
  } else {
    return shared.consumer();
  }
}

Status send(auto& out, const auto& item) {
  const auto bytes = std::as_bytes(std::span(&item, 1));
  if constexpr (requires { out.store(item); }) {
    out.store(item);
    return {};
  } else if constexpr (requires { out.write(bytes); }) {
    // A short write says why only when the rest is tried.
    for (auto rest = bytes; !rest.empty();) {
      const auto count = out.write(rest);
      if (!count) return count.error();
      rest = rest.subspan(*count);
    }
    return {};
  } else if constexpr (requires { out.abandon(); }) {
    return out.push(bytes).error();
  } else {
    return out.push(item).error();
  }
}

template <typename Item>
Result<Item> receive(auto& in) {
  Item item{};
  if constexpr (requires { in.load(); }) {
    return in.load();
  } else if constexpr (requires { in.read({}); }) {
    std::span<std::byte> rest = std::as_writable_bytes(std::span(&item, 1));
    while (!rest.empty()) {
      const auto count = in.read(rest);
      if (!count) return count.error();
      rest = rest.subspan(*count);
    }
    return item;
  } else if constexpr (requires { in.release(); }) {
    const auto record = in.peek();
    if (!record) return record.error();
    if (record->size() != sizeof(item)) return Status::damaged;
    std::memcpy(&item, record->data(), sizeof(item));
    in.release();
    return item;
  } else {
    return in.pop();
  }
}

template <typename Q, typename Item>
class Peer {
 public:
  explicit Peer(std::string name) : name_(std::move(name)) {}

  std::string obey(const std::string& command, std::uint32_t count,
                   std::uint32_t first) {
    if (command == "create") return keep(create(count), shared_);
    if (command == "open") return keep(Shared<Q>::open(name_), shared_);
    if (command == "producer") return keep(writer_of(shared_.value()), out_);
    if (command == "consumer") return keep(reader_of(shared_.value()), in_);
    if (command == "push") return push(count, first);
    if (command == "pop") return pop(count);
    if constexpr (requires { out_->force_push(Item{}); }) {
      if (command == "force") return force(count, first);
    }
    if constexpr (requires { shared_->close(); }) {
      if (command == "close") {
        shared_.value().close();
        return "ok";
      }
    }
    return "no such command";
  }

 private:
  using Writer = decltype(writer_of(std::declval<Shared<Q>>()));
  using Reader = decltype(reader_of(std::declval<Shared<Q>>()));

  // It holds no more than `items`.
  auto create(std::size_t items) const {
    constexpr std::size_t kHandles = 3;
    if constexpr (requires { shared_->load(); }) {
      return Shared<Q>::create(name_, Item::of(0));
    } else if constexpr (!std::is_same_v<typename Q::value_type, Item>) {
      return Shared<Q>::create(name_, std::bit_floor(items * sizeof(Item)));
    } else if constexpr (requires { Shared<Q>::create("", items, kHandles); }) {
      return Shared<Q>::create(name_, items, kHandles);
    } else {
      return Shared<Q>::create(name_, items);
    }
  }

  std::string push(std::uint32_t count, std::uint32_t first) {
    for (std::uint32_t i = 0; i < count; ++i) {
      // It puts the receiver to sleep.
      if (i % 4096 == 4095)
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
      const Status status = send(out_.value(), Item::of(first + i));
      if (status != Status{}) return text_of(status);
    }
    return "ok";
  }

  std::string force(std::uint32_t count, std::uint32_t first) {
    std::string dropped;
    for (std::uint32_t i = 0; i < count;) {
      const auto pushed = out_.value().force_push(Item::of(first + i));
      if (pushed == Status::busy) {
        std::this_thread::yield();
        continue;
      }
      if (!pushed) return dropped + text_of(pushed.error());
      if (pushed->has_value()) dropped += (*pushed)->text();
      ++i;
    }
    return dropped + "ok";
  }

  std::string pop(std::uint32_t count) {
    std::string taken;
    for (std::uint32_t i = 0; i < count; ++i) {
      const Result<Item> item = receive<Item>(in_.value());
      if (!item) return taken + text_of(item.error());
      taken += item->text();
    }
    return taken + "ok";
  }

  std::string name_;
  std::optional<Shared<Q>> shared_;
  std::optional<std::remove_cvref_t<decltype(*std::declval<Writer>())>> out_;
  std::optional<std::remove_cvref_t<decltype(*std::declval<Reader>())>> in_;
};

template <typename Q, typename Item>
int serve(const std::string& name) {
  Peer<Q, Item> peer(name);
  std::string command;
  std::uint32_t count = 0;
  std::uint32_t first = 0;
  while (std::cin >> command >> count >> first) {
    alarm(60);  // So that a hang ends as a failure.
    std::cout << peer.obey(command, count, first) << '\n' << std::flush;
  }
  return 0;
}

// The kinds are the titles in tests/shared/segments_v1.txt.
template <typename T, typename Wait>
int serve_kind(const std::string& name, const std::string& kind) {
  if (kind == "spsc") return serve<SpscQueue<T, Wait>, T>(name);
  if (kind == "mpsc") return serve<MpscQueue<T, Wait>, T>(name);
  if (kind == "spmc") return serve<SpmcQueue<T, Wait>, T>(name);
  if (kind == "mpmc") return serve<MpmcQueue<T, Wait>, T>(name);
  if (kind == "broadcast") return serve<BroadcastQueue<T, Wait>, T>(name);
  if (kind == "lossy") return serve<LossyBroadcastQueue<T, Wait>, T>(name);
  if (kind == "bytes") return serve<ByteStream<Wait>, T>(name);
  if (kind == "spsc_records") return serve<SpscRecordQueue<Wait>, T>(name);
  if (kind == "mpsc_records") return serve<MpscRecordQueue<Wait>, T>(name);
  if (kind == "seqlock") return serve<Seqlock<T>, T>(name);
#if RELEASE >= 2
  if (kind == "lock_free_queue") return serve<LockFreeQueue<T, Wait>, T>(name);
  if (kind == "lock_free_stack") return serve<LockFreeStack<T, Wait>, T>(name);
  if (kind == "multi_broadcast")
    return serve<MultiBroadcastQueue<T, Wait>, T>(name);
#endif
#if RELEASE >= 3
  if (kind == "low_latency") return serve<LowLatencyQueue<T, Wait>, T>(name);
  if (kind == "fan_in") return serve<FanInQueue<T, Wait>, T>(name);
#endif
  std::cerr << "peer.cc lacks the kind " << kind << '\n';
  return 2;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: peer NAME KIND narrow|wide\n";
    return 2;
  }
  if (std::string(argv[3]) == "narrow")
    return serve_kind<Narrow, SleepWait>(argv[1], argv[2]);
#if RELEASE >= 3
  return serve_kind<Wide, BlockWait>(argv[1], argv[2]);
#else
  return serve_kind<Wide, SleepWait>(argv[1], argv[2]);
#endif
}
