#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/internal/shared/repair.h"
#include "acqrel/queue/record_queue.h"
#include "tests/model/scenarios/peers.h"
#include "tests/model/scenarios/scenario.h"

namespace acqrel::model {
namespace {

using SpscRecords = SpscRecordQueue<SleepWait, Backend>;
using MpscRecords = MpscRecordQueue<SleepWait, Backend>;
using Bytes = std::vector<std::byte>;

// Each byte of a record is its size.
Bytes record(std::size_t size) {
  return Bytes(size, static_cast<std::byte>(size));
}

void build(std::span<std::byte> room, std::size_t size) {
  will_write(room.data(), room.size());
  std::ranges::fill(room, static_cast<std::byte>(size));
}

std::size_t size_of(std::span<const std::byte> bytes) {
  will_read(bytes.data(), bytes.size());
  expect(std::ranges::equal(bytes, record(bytes.size())));
  return bytes.size();
}

std::size_t receive(auto& in) {
  const std::size_t size = size_of(in.peek().value());
  in.release();
  return size;
}

void byte_stream() {
  ByteStream<SleepWait, Backend> stream(4);
  const Bytes sent{std::byte{1}, std::byte{2}, std::byte{3},
                   std::byte{4}, std::byte{5}, std::byte{6}};
  Bytes received;
  in_parallel(
      {[&] {
         auto out = stream.producer();
         out.write(std::span(sent).first(3));
         out.write(std::span(sent).last(3));
         stream.close();
       },
       [&] {
         std::array<std::byte, 3> room{};
         for (auto in = stream.consumer(); const auto count = in.read(room);) {
           received.insert(received.end(), room.data(), room.data() + *count);
         }
       }});
  expect(received == sent);
}

// The third record needs padding before it.
template <typename Queue>
void wraps() {
  Queue queue(32);
  auto out = queue.producer();
  auto in = queue.consumer();
  in_parallel({[&] {
                 for (const std::size_t size : {0U, 3U, 8U})
                   out.push(record(size));
                 queue.close();
               },
               [&] {
                 for (const std::size_t size : {0U, 3U, 8U})
                   expect(receive(in) == size);
                 expect(in.peek() == Status::closed);
               }});
}

template <bool Commits>
void gives_back() {
  MpscRecords queue(32);
  in_parallel({[&] {
                 auto out = queue.producer();
                 build(out.reserve(8).value(), 9);
                 if (Commits) out.commit(0);
               },
               [&] { queue.producer().push(record(2)); },
               [&] {
                 auto in = queue.consumer();
                 expect(receive(in) + (Commits ? receive(in) : 0) == 2);
               }});
  expect(queue.consumer().try_peek() == Status::empty && queue.size() == 0);
}

void close_races_with_a_record() {
  MpscRecords queue(32);
  int balance = 0;
  in_parallel({[&] {
                 if (queue.producer().push(record(1))) ++balance;
               },
               [&] {
                 for (auto in = queue.consumer(); in.peek(); in.release())
                   --balance;
               },
               [&] { queue.close(); }});
  expect(balance == 0);
}

// As between processes: the consumer repairs at any moment, while a live
// producer is at work behind or ahead of one that died with its claim open.
template <bool Marked>
void repair() {
  using Ring = internal::MpscRecordRing<Backend>;
  using Repair = internal::Repair<Ring>;

  const internal::Shape shape{64};
  const auto block = internal::allocate_block<128>(Ring::Layout::bytes(shape));
  Ring ring(block.get(), shape);
  ring.create(0, internal::Scope::system);
  TwoPeers peers;
  Ring::Reader reader(ring);
  in_parallel({[&] {
                 Ring::Writer writer(ring);
                 const Intent::Announcer intent{&peers.live};
                 expect(!!writer.claim({3}, Pause::never, intent));
                 build({writer.payload(), 3}, 3);
                 writer.commit(3);
                 intent.withdraw();
               },
               [&] { Repair::step_over_dead(reader, peers); },
               [&] {
                 const Intent::Announcer intent{&peers.doomed};
                 if (Marked) {
                   (void)Ring::Writer(ring).claim({8}, Pause::never, intent);
                 } else {
                   auto& tail = ring.header().tail;
                   internal::Index from = tail.load(arch::relaxed);
                   do intent.announce(from);
                   while (!tail.compare_exchange_strong(
                       from, from + 16, arch::relaxed, arch::relaxed));
                 }
                 peers.died.store(true, arch::release);
               }});
  Repair::step_over_dead(reader, peers);
  expect(reader.claim({}, Pause::never) && size_of(reader.record()) == 3);
  reader.release();
  Repair::step_over_dead(reader, peers);
  expect(ring.size() == 0);
}

const Scenarios kBytes(
    "bytes", {
                 {"stream", preemptions(2), byte_stream},
                 {"spsc records", preemptions(2), wraps<SpscRecords>},
                 {"mpsc records", preemptions(2), wraps<MpscRecords>},
                 {"shrinks", preemptions(1), gives_back<true>},
                 {"abandons", preemptions(2), gives_back<false>},
                 {"close races", preemptions(2), close_races_with_a_record},
                 {"repairs a marked claim", preemptions(2), repair<true>},
                 {"repairs an unmarked claim", preemptions(2), repair<false>},
             });

}  // namespace
}  // namespace acqrel::model
