// Entering channels into a contest.

#ifndef ACQREL_BENCH_SUITES_FIELD_H_
#define ACQREL_BENCH_SUITES_FIELD_H_

#include <cstddef>
#include <string>
#include <type_traits>

#include "bench/harness/contest.h"
#include "bench/peers/missing.h"
#include "bench/workloads/channel.h"

namespace acqrel::bench {

// `Workload` is a lambda of the form []<typename Channel>(const Trial&).
template <typename Workload>
struct Field {
  Contest& contest;
  Workload workload;
  bool oversubscribed = false;
};
template <typename Workload, typename... More>
Field(Contest&, Workload, More...) -> Field<Workload>;

template <typename Channel, typename Workload>
void enter(const Field<Workload>& field, const std::string& name, Kind kind,
           Retry retry = Retry::spin) {
  if constexpr (IsMissing<Channel>) {
    field.contest.missing.insert(Channel::kPackage);
  } else {
    field.contest.contestants.push_back(
        {name, kind, [workload = field.workload, retry](const Trial& trial) {
           chosen_retry = retry;
           return workload.template operator()<Channel>(trial);
         }});
  }
}

// A channel that retries, once for each way of doing so that suits the contest.
template <typename Channel, typename Workload>
void enter_retrying(const Field<Workload>& field, const std::string& name,
                    Kind kind = Kind::peer) {
  if (field.oversubscribed)
    return enter<Channel>(field, name + ", yield", kind, Retry::yield);
  enter<Channel>(field, name, kind);
  enter<Channel>(field, name + ", pause", kind, Retry::pause);
  enter<Channel>(field, name + ", back-off", Kind::backed_off_peer,
                 Retry::back_off);
}

// `Wrapper<Peer>`, unless the peer is missing.
template <template <typename> typename Wrapper, typename Peer>
using Wrapped = std::conditional_t<IsMissing<Peer>, Peer, Wrapper<Peer>>;

template <typename Queue, typename Workload>
void enter_polled(const Field<Workload>& field, const std::string& name) {
  enter_retrying<Wrapped<Polled, Queue>>(field, name);
}

}  // namespace acqrel::bench

#endif  // ACQREL_BENCH_SUITES_FIELD_H_
