// Fuzzes the header check, each ring, and the opening of a real file, as the
// first byte chooses. AddressSanitizer catches any access outside a ring, whose
// block is exactly as large as it would be in the mapping.

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <random>
#include <span>
#include <string>
#include <vector>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/internal/shared/format.h"
#include "acqrel/queue/internal/shared/repair.h"
#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/record_queue.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/spmc_queue.h"
#include "acqrel/queue/spsc_queue.h"

namespace acqrel::internal {
namespace {

using Input = std::span<const std::uint8_t>;
using Lease = HandleCount<arch::DefaultBackend>::Lease;

// As a SharedSide does, it tells its handle that the ring is not on the heap.
template <typename Side>
struct InSegment : Side {
  static constexpr bool kHasOtherPolicies = true;
  explicit InSegment(const Side& side) : Side(side) {}
};

// Input is edits of three bytes, a place and a value, to what was valid.
void damage(std::span<std::byte> bytes, Input input) {
  for (; input.size() >= 3; input = input.subspan(3)) {
    bytes[(input[0] * std::size_t{256} + input[1]) % bytes.size()] =
        std::byte{input[2]};
  }
}

// A header that passes the checks describes a ring inside the file.
void fuzz_header(Input input) {
  using Layout = BroadcastRing<int, arch::StdBackend>::Layout;
  using Ints = Format<Kind::broadcast, int, Layout>;
  Preamble preamble = *Ints::preamble_for({8, 2});
  const std::uint64_t file_size =
      input.size() % 7 == 0 ? input.size() : preamble.bytes << input.size() % 5;
  const auto bytes = std::as_writable_bytes(std::span(&preamble, 1));
  damage(bytes, input);
  if (input.size() % 2 == 0) preamble.checksum = preamble.right_checksum();
  const auto found = read_preamble(
      bytes.first(std::min<std::size_t>(file_size, 64)), file_size);
  if (!found || !Ints::check(*found)) return;
  if (found->capacity > file_size || found->subscribers > file_size ||
      found->ring_offset() + Layout::bytes(found->shape()) > file_size) {
    std::abort();
  }
}

struct NoLivePeers {
  static Index first_live_claim(Index limit) { return limit; }
};

void touch(std::span<const std::byte> bytes) {
  for (const volatile std::byte& byte : bytes) [[maybe_unused]]
    const std::byte read = byte;
}

// Calls on both sides, some of them for more than the ring holds.
void use(auto& out, auto& in, std::size_t round) {
  if constexpr (requires { in.release(); }) {
    (void)out.try_push(std::vector<std::byte>(round * 7 % 50));
    if (round % 3 == 0 && out.try_reserve(40)) out.commit(round % 40);
    if (const auto record = in.try_peek()) touch(*record), in.release();
  } else if constexpr (requires { in.read({}); }) {
    std::array<std::byte, 500> bytes{};
    (void)out.try_write(std::span(bytes).first(round * 61 % 500));
    (void)in.try_read(bytes);
  } else {
    std::array<int, 500> items{};
    (void)out.try_push_many(std::span(items).first(round * 61 % 500));
    (void)in.try_pop_many(items);
  }
}

template <typename Queue>
void fuzz_ring(Input input) {
  using Traits = typename Queue::InternalTraits;
  using Ring = typename Traits::Ring;
  constexpr bool kBroadcast = has_subscriptions(Traits::kKind);
  constexpr bool kHasLanes = Traits::kKind == Kind::fan_in;
  const Shape shape{sizeof(typename Ring::value_type) == 1 ? 128U : 8U,
                    kBroadcast || kHasLanes ? 1U : 0U};
  const auto block =
      allocate_block<Ring::Layout::kAlignment>(Ring::Layout::bytes(shape));
  const std::span bytes(block.get(), Ring::Layout::bytes(shape));
  std::ranges::fill(bytes, std::byte{});
  Ring ring(block.get(), shape);
  ring.create(0, Scope::system);
  const auto writer = [&] {
    if constexpr (kHasLanes) {
      return typename Ring::Writer(ring, 0);
    } else {
      return typename Ring::Writer(ring);
    }
  };
  const auto reader = [&] {
    if constexpr (kBroadcast) {
      return typename Ring::Reader(ring, ring.subscriptions()[0], {});
    } else {
      return typename Ring::Reader(ring);
    }
  };
  // Handles that are made before the damage, and then handles made after it.
  for (int pass = 0; pass < 2; ++pass) {
    HandleCount<arch::DefaultBackend> handles;
    Repair<typename Ring::Writer::Ring>::take_over(ring, Ring::Writer::kTraits);
    Repair<typename Ring::Reader::Ring>::take_over(ring, Ring::Reader::kTraits);
    typename Traits::template Producer<Lease, InSegment<typename Ring::Writer>>
        out(handles.take(2, ""), InSegment<typename Ring::Writer>(writer()));
    typename Traits::template Consumer<Lease, InSegment<typename Ring::Reader>>
        in(handles.take(2, ""), InSegment<typename Ring::Reader>(reader()));
    for (std::size_t round = 0; round < 12; ++round) {
      if (pass == 0 && round == 3) damage(bytes, input);
      use(out, in, round);
    }
    if (ring.size() > shape.capacity) std::abort();
    auto side = reader();
    looks_damaged(side.ring(), side);
    const auto other_side = writer();
    looks_damaged(other_side.ring(), other_side);
    Repair<typename Ring::Reader::Ring>::step_over_dead(side, NoLivePeers{});
  }
}

// Damage to the tag, the roles and the structure of a real segment, which is
// then opened and attached to.
template <typename Structure>
void fuzz_file(Input input, auto use_segment, auto... size) {
  static const std::string name =
      "/acqrel-fuzz-" + std::to_string(std::random_device()());
  Shared<Structure>::replace(name, size..., {.type_tag = "fuzz"}).value();
  const auto raw =
      open_segment(
          name, [](const Preamble&) { return Result<void, Error>(); }, {}, true)
          .value();
  const std::span all(raw->mapping.get(), raw->preamble.bytes);
  damage(input.size() % 2 == 0 ? all.subspan(sizeof(Preamble), 1024)
                               : all.subspan(raw->preamble.ring_offset()),
         input);
  (void)Shared<Structure>::open(name, {.type_tag = "fuzz"});
  const auto opened = Shared<Structure>::open(name);
  Shared<Structure>::remove(name);
  use_segment(opened.value());
}

template <typename Queue, std::size_t... Size>
void fuzz_attach(Input input) {
  const auto use_queue = [](const auto& queue) {
    auto out = queue.producer().value();
    auto in = [&] {
      if constexpr (requires { queue.subscribe(); }) {
        return queue.subscribe().value();
      } else {
        return queue.consumer().value();
      }
    }();
    for (std::size_t round = 0; round < 4; ++round) use(out, in, round);
    queue.close();
  };
  fuzz_file<Queue>(input, use_queue, Size...);
}

// A writer that finds the sequence odd waits before it takes over, so few do.
void fuzz_seqlock(Input input) {
  const auto use_lock = [&](const auto& lock) {
    if (!lock.try_load() && input.size() % 32 != 1) return;
    if (!lock.store(7) || lock.load().value() != 7) std::abort();
  };
  fuzz_file<Seqlock<int>>(input, use_lock, 1);
}

constexpr std::array kTargets{fuzz_seqlock,
                              fuzz_attach<SpscQueue<int>, 8>,
                              fuzz_attach<MpmcQueue<int>, 8>,
                              fuzz_attach<BroadcastQueue<int>, 8, 2>,
                              fuzz_attach<FanInQueue<int>, 8, 3>,
                              fuzz_attach<MpscRecordQueue<>, 128>,
                              fuzz_header,
                              fuzz_ring<SpscRecordQueue<>>,
                              fuzz_ring<MpscRecordQueue<>>,
                              fuzz_ring<ByteStream<>>,
                              fuzz_ring<LowLatencyQueue<int>>,
                              fuzz_ring<FanInQueue<int>>,
                              fuzz_ring<MpscQueue<int>>,
                              fuzz_ring<SpmcQueue<int>>,
                              fuzz_ring<MpmcQueue<int>>,
                              fuzz_ring<BroadcastQueue<int>>,
                              fuzz_ring<MultiBroadcastQueue<int>>,
                              fuzz_ring<LockFreeStack<int>>,
                              fuzz_ring<LossyBroadcastQueue<int>>};

}  // namespace
}  // namespace acqrel::internal

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data,
                                      std::size_t size) {
  using acqrel::internal::kTargets;
  if (size != 0) kTargets[data[0] % kTargets.size()]({data + 1, size - 1});
  return 0;
}
