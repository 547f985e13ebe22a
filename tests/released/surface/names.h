// The short names that facts.txt uses.

#ifndef ACQREL_TESTS_RELEASED_SURFACE_NAMES_H_
#define ACQREL_TESTS_RELEASED_SURFACE_NAMES_H_

#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <future>
#include <iterator>
#include <memory>
#include <memory_resource>
#include <optional>
#include <ostream>
#include <ranges>
#include <span>
#include <stop_token>
#include <string>
#include <string_view>
#include <system_error>
#include <type_traits>
#include <utility>
#include <vector>

#include <asio/use_future.hpp>

#include "acqrel/arch/asm_backend.h"
#include "acqrel/arch/atomic.h"
#include "acqrel/arch/builtin_backend.h"
#include "acqrel/arch/cpu.h"
#include "acqrel/arch/default_backend.h"
#include "acqrel/arch/order.h"
#include "acqrel/arch/std_backend.h"
#include "acqrel/queue/asio.h"
#include "acqrel/queue/broadcast_queue.h"
#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/channel.h"
#include "acqrel/queue/error.h"
#include "acqrel/queue/fan_in_queue.h"
#include "acqrel/queue/lock_free_queue.h"
#include "acqrel/queue/lock_free_stack.h"
#include "acqrel/queue/lossy_broadcast_queue.h"
#include "acqrel/queue/low_latency_queue.h"
#include "acqrel/queue/memory.h"
#include "acqrel/queue/mpmc_queue.h"
#include "acqrel/queue/mpsc_queue.h"
#include "acqrel/queue/multi_broadcast_queue.h"
#include "acqrel/queue/record_queue.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/seqlock.h"
#include "acqrel/queue/shared.h"
#include "acqrel/queue/shared_options.h"
#include "acqrel/queue/spmc_queue.h"
#include "acqrel/queue/spsc_queue.h"
#include "acqrel/queue/unbounded_queue.h"
#include "acqrel/queue/usage_error.h"
#include "acqrel/queue/version.h"
#include "acqrel/queue/views.h"
#include "acqrel/queue/wait.h"
#include "acqrel/queue/wait_set.h"

namespace acqrel::surface {

using std::size_t;
using T = int;
using Bytes = std::span<const std::byte>;
using Room = std::span<std::byte>;
using Name = std::string_view;
using Stop = const std::stop_token&;
using Memory = std::pmr::memory_resource*;
using Duration = std::chrono::milliseconds;
using TimePoint = std::chrono::system_clock::time_point;

struct Function {
  void operator()(const auto&...) const {}
};

using Spsc = SpscQueue<T>;
using LowLatency = LowLatencyQueue<T>;
using FanIn = FanInQueue<T>;
using Mpsc = MpscQueue<T>;
using Spmc = SpmcQueue<T>;
using Mpmc = MpmcQueue<T>;
using Unbounded = UnboundedQueue<T>;
using LockFree = LockFreeQueue<T>;
using Stack = LockFreeStack<T>;
using Broadcast = BroadcastQueue<T>;
using Multi = MultiBroadcastQueue<T>;
using Lossy = LossyBroadcastQueue<T>;
using Stream = ByteStream<>;
using SpscRecords = SpscRecordQueue<>;
using MpscRecords = MpscRecordQueue<>;
using Latest = Seqlock<T>;

// An item that has a destructor and cannot be copied takes other paths.
using Owner = std::unique_ptr<T>;
using OwningSpsc = SpscQueue<Owner>;
using OwningLowLatency = LowLatencyQueue<Owner>;
using OwningFanIn = FanInQueue<Owner>;
using OwningMpsc = MpscQueue<Owner>;
using OwningSpmc = SpmcQueue<Owner>;
using OwningMpmc = MpmcQueue<Owner>;
using OwningUnbounded = UnboundedQueue<Owner>;
using OwningLockFree = LockFreeQueue<Owner>;
using OwningStack = LockFreeStack<Owner>;

template <typename U>
U&& given() noexcept;

}  // namespace acqrel::surface

#endif  // ACQREL_TESTS_RELEASED_SURFACE_NAMES_H_
