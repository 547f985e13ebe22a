// A reader against a writer, for any way of reading.

#ifndef ACQREL_TESTS_MODEL_SCENARIOS_SEQLOCK_H_
#define ACQREL_TESTS_MODEL_SCENARIOS_SEQLOCK_H_

#include <array>
#include <cstdint>

#include "acqrel/queue/seqlock.h"
#include "tests/model/scenarios/scenario.h"

namespace acqrel::model {

using Pair = std::array<std::uint64_t, 2>;

template <typename Reader, std::uint64_t Stores = 1>
void read_during_stores() {
  Seqlock<Pair, Reader, Backend> lock;
  in_parallel({[&] {
                 for (std::uint64_t i = 1; i <= Stores; ++i) lock.store({i, i});
               },
               [&] {
                 if (const auto pair = lock.try_load())
                   expect((*pair)[0] == (*pair)[1]);
               }});
}

}  // namespace acqrel::model

#endif  // ACQREL_TESTS_MODEL_SCENARIOS_SEQLOCK_H_
