// Adding channels to a comparison.

#ifndef ACQREL_BENCH_SUITES_REGISTRY_H_
#define ACQREL_BENCH_SUITES_REGISTRY_H_

#include <cstddef>
#include <string>
#include <type_traits>

#include "bench/harness/comparison.h"
#include "bench/peers/missing.h"
#include "bench/workloads/channel.h"

namespace acqrel::bench {

// `Workload` is a lambda of the form []<typename Channel>(const Trial&).
template <typename Workload>
struct Registry {
  Comparison& comparison;
  Workload workload;
  bool oversubscribed = false;
};
template <typename Workload, typename... More>
Registry(Comparison&, Workload, More...) -> Registry<Workload>;

template <typename Channel, typename Workload>
void add(const Registry<Workload>& registry, const std::string& name, Kind kind,
         Retry retry = Retry::spin) {
  if constexpr (IsMissing<Channel>) {
    registry.comparison.missing.insert(Channel::kPackage);
  } else {
    registry.comparison.candidates.push_back(
        {name, kind, [workload = registry.workload, retry](const Trial& trial) {
           chosen_retry = retry;
           return workload.template operator()<Channel>(trial);
         }});
  }
}

// A channel that retries, once for each way of doing so that suits the
// comparison.
template <typename Channel, typename Workload>
void add_retrying(const Registry<Workload>& registry, const std::string& name,
                  Kind kind = Kind::peer) {
  if (registry.oversubscribed)
    return add<Channel>(registry, name + ", yield", kind, Retry::yield);
  add<Channel>(registry, name, kind);
  add<Channel>(registry, name + ", pause", kind, Retry::pause);
  add<Channel>(registry, name + ", back-off",
               kind == Kind::peer ? Kind::backed_off_peer : kind,
               Retry::back_off);
}

// `Wrapper<Peer>`, unless the peer is missing.
template <template <typename> typename Wrapper, typename Peer>
using Wrapped = std::conditional_t<IsMissing<Peer>, Peer, Wrapper<Peer>>;

template <typename Queue, typename Workload>
void add_polled(const Registry<Workload>& registry, const std::string& name) {
  add_retrying<Wrapped<Polled, Queue>>(registry, name);
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_REGISTRY_H_
