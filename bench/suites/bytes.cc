// ByteStream in 4 KB chunks, and the record queues.

#include <array>
#include <optional>
#include <span>

#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/record_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "bench/baselines.h"
#include "bench/peers/boost.h"
#include "bench/peers/kernel.h"
#include "bench/suites/registry.h"
#include "bench/suites/suites.h"
#include "bench/workloads/bulk.h"

namespace acqrel::bench {
namespace {

using Word = std::uint64_t;

struct OurBytes {
  explicit OurBytes(std::size_t capacity) : stream(capacity) {}
  auto writer() {
    return [out = stream.producer()](std::span<const std::byte> bytes) mutable {
      return *out.write(bytes);
    };
  }
  auto reader() {
    return [in = stream.consumer()](std::span<std::byte> room) mutable {
      return *in.read(room);
    };
  }

  ByteStream<> stream;
};

// Gives the bulk calls of a queue of words to anything that moves some bytes.
template <typename Bytes>
class AsWords {
  template <typename Move>
  struct End {
    void push_many(std::span<const Word> words) {
      move_all(std::as_bytes(words));
    }
    std::optional<std::size_t> pop_many(std::span<Word> words) {
      move_all(std::as_writable_bytes(words));
      return words.size();
    }
    void move_all(auto bytes) {
      while (!(bytes = bytes.subspan(move(bytes))).empty()) before_retry(retry);
    }

    Move move;
    Retry retry = chosen_retry;
  };

 public:
  using value_type = Word;

  explicit AsWords(std::size_t capacity) : bytes_(capacity * sizeof(Word)) {}
  auto producer() { return End<decltype(bytes_.writer())>{bytes_.writer()}; }
  auto consumer() { return End<decltype(bytes_.reader())>{bytes_.reader()}; }

 private:
  Bytes bytes_;
};

Comparison chunks() {
  Comparison comparison{.name = "bytes/stream/4KB",
                        .metrics = {kByteRate},
                        .targets = {{named("acqrel"), named("memcpy"), 0.8},
                                    {named("acqrel"), best_of("boost"), 1},
                                    {named("acqrel"), named("pipe"), 5}}};
  const Registry registry{comparison, []<typename Queue>(const Trial& trial) {
                            return bulk<Queue, Copied>(trial, 4096);
                          }};
  add<AsWords<OurBytes>>(registry, "acqrel", Kind::ours);
  add<BareRing<Word>>(registry, "memcpy", Kind::baseline);
  add_retrying<Wrapped<AsWords, BoostBytes>>(registry,
                                             "boost spsc_queue<char>");
  add<AsWords<Pipe>>(registry, "pipe", Kind::peer);
  return comparison;
}

// Each size from 16 to 256 bytes comes once in every 31 records.
constexpr std::size_t kSizes = 31;
constexpr std::size_t words_in(std::size_t turn) {
  return 2 + turn * 12 % kSizes;
}
constexpr double kMeanBytes = (16 + 256) / 2.0;
constexpr std::uint64_t kCycles = 128;

template <bool InPlace, typename Producer>
[[gnu::flatten]] void send_records(StreamClock& clock, Producer out) {
  clock.drive([&](std::uint64_t number) {
    for (std::size_t turn = 0; turn < kCycles * kSizes; ++turn, ++number) {
      const std::size_t count = words_in(turn);
      if constexpr (InPlace) {
        fill_block(std::span(reinterpret_cast<Word*>(
                                 out.reserve(count * sizeof(Word))->data()),
                             count),
                   number);
        out.commit();
      } else {
        std::array<Word, 32> words;
        fill_block(std::span(words).first(count), number);
        out.push(std::as_bytes(std::span(words).first(count)));
      }
    }
  });
}

template <typename Consumer>
[[gnu::flatten]] double receive_records(StreamClock& clock, Consumer in) {
  return clock.follow([&](std::uint64_t number) {
    std::uint64_t errors = 0;
    for (std::size_t turn = 0; turn < kCycles * kSizes; ++turn, ++number) {
      const auto record = *in.peek();
      const std::span words(reinterpret_cast<const Word*>(record.data()),
                            record.size() / sizeof(Word));
      errors |=
          errors_in_block(words, number) | (words.size() ^ words_in(turn));
      in.release();
    }
    return errors;
  });
}

template <typename Queue, bool InPlace>
Sample records(const Trial& trial) {
  Queue queue(kCapacity * 128);
  StreamClock clock(trial, kCycles * kSizes, kCapacity);
  double rate = 0;
  run_threads(trial, 2, [&](std::size_t id) {
    if (id == 0) return send_records<InPlace>(clock, queue.producer());
    rate = receive_records(clock, queue.consumer());
  });
  return {rate * kMeanBytes / 1e3};
}

Sample fixed_records(const Trial& trial) {
  return {stream<Blocking<SpscQueue<Record<128>>>>(trial)[0] * 128 / 1e3};
}

}  // namespace

void add_bytes(Comparisons& comparisons) {
  comparisons.push_back(chunks());
  const Pick fixed = named("SpscQueue at 128B");
  comparisons.push_back(
      {"bytes/records/16-256B",
       {kByteRate},
       {{"spsc, copied", Kind::ours, records<SpscRecordQueue<>, false>},
        {"spsc, in place", Kind::ours, records<SpscRecordQueue<>, true>},
        {"mpsc, copied", Kind::ours, records<MpscRecordQueue<>, false>},
        {"mpsc, in place", Kind::ours, records<MpscRecordQueue<>, true>},
        {"SpscQueue at 128B", Kind::baseline, fixed_records}},
       {{best_of("spsc"), fixed, 0.7}, {best_of("mpsc"), fixed, 0.7}}});
}

}  // namespace acqrel::bench
