// xenium's FIFO queues.

#ifndef ACQREL_BENCH_PEERS_XENIUM_H_
#define ACQREL_BENCH_PEERS_XENIUM_H_

#include <array>  // xenium uses it and does not include it.
#include <cstddef>
#include <cstdint>
#include <utility>

#include "acqrel/arch/cpu.h"
#include "bench/peers/missing.h"

#if !defined(ACQREL_WITHOUT_PEERS) &&                \
    (defined(__x86_64__) || defined(__aarch64__)) && \
    __has_include(<xenium/vyukov_bounded_queue.hpp>)

// Debian 12's version knows only x86 and SPARC. These queues need neither its
// cycle counter nor its pause, so any definition of the two will do.
#if defined(__aarch64__)
#define __sparc__
#include <xenium/utils.hpp>
#undef __sparc__

#define XENIUM_DETAILS_HARDWARE_HPP
namespace xenium::detail {
inline void hardware_pause() { acqrel::arch::cpu_relax(); }
}  // namespace xenium::detail
#endif

#include <xenium/michael_scott_queue.hpp>
#include <xenium/ramalhete_queue.hpp>
#include <xenium/reclamation/generic_epoch_based.hpp>
#include <xenium/vyukov_bounded_queue.hpp>

namespace acqrel::bench {

// Its weak calls, which are the faster, may fail spuriously.
template <typename T>
struct XeniumVyukov {
  using value_type = T;

  explicit XeniumVyukov(std::size_t capacity) : queue(capacity) {}
  template <typename U>
  bool try_push(U&& item) {
    return queue.try_push_weak(std::forward<U>(item));
  }
  bool try_pop(T& item) { return queue.try_pop_weak(item); }

  xenium::vyukov_bounded_queue<T> queue;
};

using XeniumEpochs =
    xenium::policy::reclaimer<xenium::reclamation::epoch_based<>>;

template <typename T>
struct XeniumMichaelScott {
  using value_type = T;

  explicit XeniumMichaelScott(std::size_t /*capacity*/) {}
  bool try_push(const T& item) { return queue.push(item), true; }
  bool try_pop(T& item) { return queue.try_pop(item); }

  xenium::michael_scott_queue<T, XeniumEpochs> queue;
};

// It holds only pointers, so a number travels as one.
struct XeniumRamalhete {
  using value_type = std::uint64_t;

  explicit XeniumRamalhete(std::size_t /*capacity*/) {}
  bool try_push(std::uint64_t item) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return queue.push(reinterpret_cast<char*>(item)), true;
  }
  bool try_pop(std::uint64_t& item) {
    char* pointer = nullptr;
    const bool popped = queue.try_pop(pointer);
    item = reinterpret_cast<std::uintptr_t>(pointer);
    return popped;
  }

  xenium::ramalhete_queue<char*, XeniumEpochs,
                          xenium::policy::entries_per_node<2048>>
      queue;
};

}  // namespace acqrel::bench

#else

namespace acqrel::bench {
using XeniumRamalhete = Missing<"libxenium-dev">;
template <typename>
using XeniumVyukov = XeniumRamalhete;
template <typename>
using XeniumMichaelScott = XeniumRamalhete;
}  // namespace acqrel::bench

#endif

#endif  // ACQREL_BENCH_PEERS_XENIUM_H_
