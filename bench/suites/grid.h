// The main suite: one producer and one consumer, over structures, ring sizes,
// items and work. Every queue is reached through the same kind of call.

#ifndef ACQREL_BENCH_SUITES_GRID_H_
#define ACQREL_BENCH_SUITES_GRID_H_

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "bench/harness/comparison.h"
#include "bench/peers/missing.h"
#include "bench/suites/sizes.h"
#include "bench/workloads/calls.h"

namespace acqrel::bench {

enum class Structure : std::uint8_t { spsc, mpsc, mpmc };

template <typename T>
struct GridCell {
  // `Ends` is a QueueEnds<T> that is made from a capacity.
  template <typename Ends>
  void add(const std::string& name, Kind kind,
           Retry retry = Retry::spin) const {
    if constexpr (IsMissing<Ends>) {
      comparison.missing.insert(Ends::kPackage);
    } else {
      add(name, kind, retry,
          [](std::size_t slots) -> QueueEnds<T>* { return new Ends(slots); });
    }
  }

  // Out of line, so that every contender runs the one copy of the timed loops.
  [[gnu::noinline]] void add(const std::string& name, Kind kind, Retry retry,
                             QueueEnds<T>* (*make)(std::size_t)) const {
    comparison.candidates.push_back(
        {name, kind,
         [make, retry, slots = capacity, who = worker](const Trial& trial) {
           chosen_retry = retry;
           const std::unique_ptr<QueueEnds<T>> ends(make(slots));
           return call_stream(trial, *ends, slots, who);
         }});
  }

  Comparison& comparison;
  Structure structure;
  std::size_t capacity;
  Worker worker;
};

inline Comparison& comparison_of_cell(Comparisons& comparisons,
                                      Structure structure, std::size_t capacity,
                                      const std::string& item, Worker worker) {
  constexpr std::array kStructures{"spsc", "mpsc", "mpmc"};
  constexpr std::array kWorkers{"no_work", "producer_works", "consumer_works"};
  std::string name = "grid/";
  name.append(kStructures[static_cast<std::size_t>(structure)]).append("/");
  name.append(std::to_string(capacity)).append("/").append(item).append("/");
  name.append(kWorkers[static_cast<std::size_t>(worker)]);
  return find_or_add(comparisons, {name, {kItemRate}});
}

template <typename T>
void for_each_cell_of(Comparisons& comparisons, const std::string& item,
                      auto visit) {
  std::vector<std::size_t> capacities;
  GridSlots::for_each(
      [&]<std::size_t Slots>() { capacities.push_back(Slots); });
  for (const Structure structure :
       {Structure::spsc, Structure::mpsc, Structure::mpmc}) {
    for (const std::size_t capacity : capacities) {
      for (const Worker worker :
           {Worker::nobody, Worker::producer, Worker::consumer}) {
        visit(GridCell<T>{
            comparison_of_cell(comparisons, structure, capacity, item, worker),
            structure, capacity, worker});
      }
    }
  }
}

// Calls visit(GridCell<T>) for every cell.
void for_each_cell(Comparisons& comparisons, auto visit) {
  GridBytes::for_each([&]<std::size_t Bytes>() {
    using T = Record<Bytes>;
    for_each_cell_of<T>(comparisons, size_label<T>(), visit);
  });
  if constexpr (kGridHasOwningItems && kEverySize)
    for_each_cell_of<std::string>(comparisons, "string", visit);
  if constexpr (kGridHasOwningItems) {
    for_each_cell_of<std::unique_ptr<std::uint64_t>>(comparisons, "unique_ptr",
                                                     visit);
  }
}

// Adds a release's queue for the cell, with blocking calls and with try_ calls.
template <typename Spsc, typename Mpsc, typename Mpmc, typename T>
void add_release(const GridCell<T>& cell, Kind kind,
                 const std::string& suffix = "") {
  const auto add = [&]<typename Queue>() {
    cell.template add<OurEnds<Queue, true>>("acqrel" + suffix, kind);
    cell.template add<OurEnds<Queue, false>>("acqrel try" + suffix, kind);
  };
  if (cell.structure == Structure::spsc) add.template operator()<Spsc>();
  if (cell.structure == Structure::mpsc) add.template operator()<Mpsc>();
  if (cell.structure == Structure::mpmc) add.template operator()<Mpmc>();
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_GRID_H_
