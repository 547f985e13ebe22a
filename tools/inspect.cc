// Prints what a shared-memory segment holds and who is attached. It maps the
// segment read-only and takes no lock, so it changes nothing.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <iostream>
#include <optional>
#include <string>

#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/internal/shared/roles.h"
#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/record_queue.h"

namespace acqrel::internal {
namespace {

using B = arch::StdBackend;
using Broadcast = BroadcastRing<std::byte, B>;

using MultiBroadcast = MultiBroadcastRing<std::byte, B>;

// No ring's header depends on its element, so bytes can stand in for any.
template <typename Ring>
std::optional<Ring> view(const Segment& segment) {
  const Preamble& preamble = segment.preamble;
  if (preamble.bytes <
      preamble.ring_offset() + Ring::Layout::slots_offset(preamble.shape()))
    return std::nullopt;
  return Ring(segment.ring_block(), preamble.shape());
}

std::size_t print_fill(const auto& ring, std::size_t fill) {
  std::cout << "capacity:  " << ring.capacity() << "\nfill:      " << fill
            << "\nclosed:    " << (ring.state().is_closed() ? "yes" : "no")
            << '\n';
  return fill;
}

template <typename Ring>
std::optional<std::size_t> print_state(const Segment& segment) {
  const auto ring = view<Ring>(segment);
  if (!ring) return std::nullopt;
  return print_fill(*ring, ring->size());
}

// The fill can depend on the stamps, whose places depend on the element.
std::optional<std::size_t> print_stamped(const Segment& segment) {
  using Ring = StampedRing<std::byte, B, Many, Many>;
  const Preamble& preamble = segment.preamble;
  const std::size_t capacity = preamble.shape().capacity;
  const std::size_t alignment =
      std::max<std::size_t>(preamble.element_alignment, arch::kPadding);
  if (!std::has_single_bit(alignment) || alignment > kRingAlignment)
    return std::nullopt;
  const std::size_t first = round_up(sizeof(Ring::Header), alignment);
  const std::size_t stride = clamped_distance(preamble.ring_offset() + first,
                                              preamble.bytes, preamble.bytes) /
                             capacity;
  if (stride == 0 || stride % sizeof(Index) != 0) return std::nullopt;
  auto& header = *reinterpret_cast<Ring::Header*>(segment.ring_block());
  const Ring::Storage ring(
      header.state, header.cursors, header.cursors.holes,
      {segment.ring_block() + first, capacity - 1, stride});
  return print_fill(ring, ring.size());
}

// A stack's fill is in its links, and where those lie depends on its element.
std::optional<std::size_t> print_stack(const Segment& segment) {
  const auto stack = view<LifoPool<std::byte, B>>(segment);
  if (!stack) return std::nullopt;
  std::cout << "capacity:  " << stack->capacity()
            << "\nfill:      " << (stack->used().has_any() ? "not empty" : "0")
            << "\nclosed:    " << (stack->state().is_closed() ? "yes" : "no")
            << '\n';
  return 0;
}

// The tail is the latest of the stamps, whose places depend on the element.
std::optional<std::size_t> print_lines(const Segment& segment) {
  const auto ring = view<LineRing<std::byte, B>>(segment);
  const Preamble& preamble = segment.preamble;
  const std::size_t alignment =
      std::max<std::size_t>(preamble.element_alignment, arch::kCacheLine);
  if (!ring || !std::has_single_bit(alignment) || alignment > kRingAlignment ||
      preamble.element_size > preamble.bytes)
    return std::nullopt;
  const std::size_t stride =
      round_up(sizeof(Index) + preamble.element_size, alignment);
  const Index head = ring->head();
  Index tail = head;
  for (std::size_t offset = round_up(sizeof(LineHeader<B>), alignment);
       preamble.ring_offset() + offset + stride <= preamble.bytes;
       offset += stride) {
    const auto* const stamp = reinterpret_cast<arch::Atomic<Index, B>*>(
        segment.ring_block() + offset);
    tail = latest(tail, stamp->load(arch::relaxed));
  }
  return print_fill(*ring, clamped_distance(head, tail, ring->capacity()));
}

// Each lane has a header, and their distance apart depends on the element.
std::optional<std::size_t> print_lanes(const Segment& segment) {
  const Preamble& preamble = segment.preamble;
  const Shape shape = preamble.shape();
  const std::size_t alignment =
      std::max<std::size_t>(preamble.element_alignment, arch::kPadding);
  if (shape.subscribers == 0 || !std::has_single_bit(alignment) ||
      alignment > kRingAlignment)
    return std::nullopt;
  const std::size_t first =
      round_up(FanInLayout<std::byte, B>::lanes_offset(shape), alignment);
  const std::size_t lane_bytes =
      clamped_distance(preamble.ring_offset() + first, preamble.bytes,
                       preamble.bytes) /
      shape.subscribers;
  if (lane_bytes < sizeof(LaneHeader<B>) || lane_bytes % alignment != 0)
    return std::nullopt;
  const Lanes<B> lanes(
      segment.ring_block(),
      {segment.ring_block() + first, shape.subscribers, lane_bytes, 0},
      shape.capacity, 1);
  return print_fill(lanes, lanes.size());
}

// Returns the fill, or nothing if the segment is too small for its kind.
std::optional<std::size_t> print_state(const Segment& segment) {
  switch (segment.preamble.kind) {
    case Kind::spsc:
    case Kind::byte_stream:
    case Kind::spsc_records:
      return print_state<SpscRing<std::byte, B>>(segment);
    case Kind::low_latency:
      return print_lines(segment);
    case Kind::fan_in:
      return print_lanes(segment);
    case Kind::mpsc:
    case Kind::spmc:
    case Kind::mpmc:
      return print_stamped(segment);
    case Kind::broadcast:
      return print_state<Broadcast>(segment);
    case Kind::multi_broadcast:
      return print_state<MultiBroadcast>(segment);
    case Kind::lock_free_queue:
      return print_state<FifoPool<std::byte, B>>(segment);
    case Kind::lock_free_stack:
      return print_stack(segment);
    case Kind::lossy_broadcast:
      return print_state<LossyRing<std::byte, B>>(segment);
    case Kind::mpsc_records:
      return print_state<MpscRecordRing<B>>(segment);
    case Kind::seqlock:
      break;
  }
  const auto sequence =
      reinterpret_cast<arch::Atomic<std::uint64_t, B>*>(segment.ring_block())
          ->load(arch::relaxed);
  std::cout << "writes:    " << sequence / 2
            << (sequence % 2 != 0 ? ", and one unfinished\n" : "\n");
  return 0;
}

std::string lag_of(const Segment& segment, std::size_t id, std::size_t fill) {
  if (segment.preamble.kind == Kind::lossy_broadcast) return "known only to it";
  if (segment.preamble.kind == Kind::lock_free_stack) return "not counted";
  if (!has_subscriptions(segment.preamble.kind)) return std::to_string(fill);
  const auto lag_in = [&](const auto& ring) {
    return std::to_string(
        ring.lag_of(ring.subscriptions()[id].head.load(arch::relaxed)));
  };
  return segment.preamble.kind == Kind::broadcast
             ? lag_in(*view<Broadcast>(segment))
             : lag_in(*view<MultiBroadcast>(segment));
}

void print_side(const Segment& segment, bool producers, std::size_t fill) {
  const Roles roles(segment, producers);
  const char* const side = producers ? "producer:  " : "consumer:  ";
  if (roles.was_death_noted()) std::cout << side << "the last one died\n";
  for (std::size_t id = 0; id < roles.lines().size(); ++id) {
    if (const auto process = roles.process(id); process != 0) {
      std::cout << side << "process " << process
                << (roles.is_alive(id) ? ", alive" : ", dead")
                << (producers ? "" : ", lag " + lag_of(segment, id, fill))
                << '\n';
    }
  }
}

int inspect(const std::string& name) {
  const auto opened = open_segment(
      name, [](const Preamble&) { return Result<void, Error>(); }, {},
      /*writable=*/false);
  if (!opened) {
    std::cerr << opened.error() << '\n';
    return 1;
  }
  const Segment& segment = **opened;
  std::cout << "kind:      " << segment.preamble.describe()
            << "\nformat:    " << segment.preamble.version << '\n';
  if (segment.tag.hash != 0)
    std::cout << "type:      " << segment.tag.describe() << '\n';
  const auto fill = print_state(segment);
  if (!fill) {
    std::cerr << about(name, error_from(SharedErrc::damaged,
                                        "it is too small for its kind"))
              << '\n';
    return 1;
  }
  print_side(segment, true, *fill);
  print_side(segment, false, *fill);
  return 0;
}

}  // namespace
}  // namespace acqrel::internal

int main(int argc, char** argv) {
  if (argc == 2 && argv[1][0] != '-') return acqrel::internal::inspect(argv[1]);
  const bool asked = argc == 2 && std::string(argv[1]) == "--help";
  (asked ? std::cout : std::cerr) << "Usage: inspect /NAME\n";
  return asked ? 0 : 2;
}
