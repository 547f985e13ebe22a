// Puts each structure into a known state, and stops for printers_test.py.

#include <unistd.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/channel.h"
#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/record_queue.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/unbounded_queue.h"

namespace {

// It compiles fastest, and the policy changes no layout.
using Spin = acqrel::SpinWait;
using Ints = acqrel::SpscQueue<int, Spin>;
// The test's builds choose the other two backends.
using Lanes = acqrel::FanInQueue<int, Spin, acqrel::arch::BuiltinBackend>;

constexpr acqrel::internal::StartAt kNearWrap{~std::uint64_t{0} - 3};

struct Derived : Ints {
  using Ints::Ints;
  int own = 7;
};

// gdb takes it to be aligned as its members are.
struct [[gnu::packed]] Packed {
  long double number;
};

// A segment's slots have links for it, which no header of the segment says.
struct MayThrow {
  template <typename Other>
  MayThrow& operator=(Other&& other) {
    n = other.n;
    return *this;
  }

  int n;
};

struct alignas(256) Wide {
  int n;
};

// While this is set, a Fragile cannot be moved.
bool moves_throw = false;

struct Fragile {
  explicit Fragile(int number) : n(number) {}
  // Runs while its slot is claimed.
  explicit Fragile(const auto* during) : n((*during)()) {}
  // NOLINTNEXTLINE(performance-noexcept-move-constructor,bugprone-exception-escape)
  Fragile(Fragile&& other) : n(other.n) {
    if (moves_throw) throw std::runtime_error("move");
  }
  int n;
};

// The debugger stops here. The arguments stay in memory, even at -O2.
[[gnu::noinline]] void stop_here(const void* const* objects) {
  const void* const* volatile escaped = objects;
  if (::write(STDOUT_FILENO, escaped, 0) != 0) std::abort();
}

void stop_with(const auto&... objects) {
  const std::array<const void*, sizeof...(objects)> all{&objects...};
  stop_here(all.data());
}

void expect(const auto& result) {
  if (!result) std::abort();
}

void push(auto& out, int first, int last) {
  for (int i = first; i <= last; ++i) expect(out.try_push(i));
}

void pop(auto& in, int count) {
  for (int i = 0; i < count; ++i) expect(in.try_pop());
}

// Leaves 4, 5 and 6, across the end of a ring of four.
void wrap(auto&& out, auto&& in) {
  push(out, 1, 3);
  pop(in, 3);
  push(out, 4, 6);
}

void wrap(auto& queue) { wrap(queue.producer(), queue.consumer()); }

// Leaves 1 put back, 2, a hole or nothing, and 3.
void stumble(auto& queue) {
  auto out = queue.producer();
  auto other = queue.producer();
  expect(out.try_emplace(1));
  expect(out.try_emplace(2));
  const auto overtaken = [&]() -> int {
    expect(other.try_emplace(3));
    throw std::runtime_error("constructor");
  };
  int thrown = 0;
  try {
    expect(out.try_emplace(&overtaken));
  } catch (const std::runtime_error&) {
    ++thrown;
  }
  moves_throw = true;
  try {
    expect(queue.consumer().try_pop());
  } catch (const std::runtime_error&) {
    ++thrown;
  }
  moves_throw = false;
  expect(thrown == 2);
}

// Leaves two records and an empty one, with padding after the first.
void wrap_records(auto& out, auto&& in) {
  for (int i = 0; i < 3; ++i) {
    expect(out.try_push(std::string_view("32 bytes with its header")));
    expect(in.try_peek());
    in.release();
  }
  for (const std::string_view text : {"first", "the second one", ""})
    expect(out.try_push(text));
}

// A core file holds shared memory that has no name.
template <typename Q>
acqrel::Shared<Q> share(auto... size) {
  const std::string name = "/acqrel-gdb-" + std::to_string(::getpid());
  auto shared = acqrel::Shared<Q>::replace(name, size...);
  expect(shared);
  expect(acqrel::Shared<Q>::remove(name));
  return *std::move(shared);
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape)
int main() {
  Ints empty(8);
  Ints spsc(4, kNearWrap);
  auto spsc_out = spsc.producer();
  auto spsc_in = spsc.consumer();
  wrap(spsc_out, spsc_in);
  Derived derived(4);
  wrap(derived);
  derived.close();
  auto channel = acqrel::make_channel<Ints>(4);
  wrap(channel.first, channel.second);

  acqrel::LowLatencyQueue<int, Spin> low_latency(16);
  auto low_latency_out = low_latency.producer();
  auto low_latency_in = low_latency.consumer();
  for (int i = 0; i < 2; ++i) {
    push(low_latency_out, 1, 13);
    pop(low_latency_in, 13);
  }
  push(low_latency_out, 1, 5);

  Lanes fan_in(4, 3);
  auto lane_0 = fan_in.producer();
  auto lane_1 = fan_in.producer();
  wrap(lane_0, fan_in.consumer());
  push(lane_1, 9, 9);

  acqrel::MpscQueue<std::string, Spin> strings(2);
  expect(strings.producer().try_emplace("short"));
  expect(strings.producer().try_emplace("too long to lie in the object"));
  strings.close();
  auto strings_in = strings.consumer();
  expect(strings_in.try_peek());
  acqrel::SpmcQueue<Wide, Spin> wide(2, kNearWrap);
  expect(wide.producer().try_push(Wide{1}));
  expect(wide.producer().try_push(Wide{2}));
  acqrel::MpmcQueue<Fragile, Spin> stumbled(8, kNearWrap);
  stumble(stumbled);

  // Its segments hold 16, 64 and 256 items.
  acqrel::UnboundedQueue<int, Spin> unbounded;
  auto unbounded_in = unbounded.consumer();
  auto unbounded_out = unbounded.producer();
  push(unbounded_out, 1, 100);
  pop(unbounded_in, 10);
  unbounded.close();

  acqrel::LockFreeQueue<Fragile, Spin> lock_free(4, kNearWrap);
  stumble(lock_free);
  acqrel::LockFreeStack<int, Spin> stack(4);
  wrap(stack);
  stack.close();
  acqrel::LockFreeStack<int, Spin> tall(1 << 14);
  auto tall_out = tall.producer();
  push(tall_out, 1, 1 << 14);

  acqrel::BroadcastQueue<int, Spin> broadcast(4, 3, kNearWrap);
  auto slow = broadcast.subscribe();
  wrap(broadcast.producer(), slow);
  auto late = broadcast.subscribe();
  expect(broadcast.producer().try_push(7));
  acqrel::MultiBroadcastQueue<int, Spin> multi(4, 2);
  auto multi_in = multi.subscribe();
  wrap(multi.producer(), multi_in);
  multi.close();
  acqrel::LossyBroadcastQueue<int, Spin> lossy(4, kNearWrap);
  auto lossy_out = lossy.producer();
  push(lossy_out, 1, 5);
  auto lossy_in = lossy.subscribe();
  push(lossy_out, 6, 6);

  acqrel::ByteStream<Spin> bytes(8);
  std::array<std::byte, 5> room{};
  expect(bytes.producer().try_write(std::string_view("12345")));
  expect(bytes.consumer().try_read(room));
  expect(bytes.producer().try_write(std::string_view("abcdef")));
  acqrel::SpscRecordQueue<Spin> records(128);
  auto records_out = records.producer();
  wrap_records(records_out, records.consumer());
  acqrel::MpscRecordQueue<Spin> many_records(128);
  auto unfinished = many_records.producer();
  wrap_records(unfinished, many_records.consumer());
  expect(unfinished.try_reserve(5));
  expect(many_records.producer().try_push(std::string_view("last")));

  acqrel::Seqlock<double> seqlock(1.5);
  seqlock.store(2.5);

  auto shared = share<Lanes>(std::size_t{4}, std::size_t{40});
  const auto shared_idle = *shared.producer();
  auto shared_out = *shared.producer();
  push(shared_out, 1, 2);
  acqrel::MpscQueue<Packed, Spin> packed(2);
  expect(packed.producer().try_push(Packed{1.5}));
  auto linked = share<acqrel::LockFreeQueue<MayThrow, Spin>>(std::size_t{2});
  for (const int n : {1, 2}) expect(linked.producer()->try_push(MayThrow{n}));
  auto shared_seqlock = share<acqrel::Seqlock<double>>(3.5);

  stop_with(empty, spsc, spsc_out, spsc_in, derived, channel, low_latency,
            low_latency_in, fan_in, lane_1, strings, wide, stumbled, unbounded,
            unbounded_in, lock_free, stack, tall, broadcast, late, multi,
            multi_in, lossy, lossy_in, bytes, records, many_records, seqlock,
            shared, shared_out, shared_seqlock, packed, linked);
  return 0;
}
