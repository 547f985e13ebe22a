#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/record_queue.h"
#include "asm_golden/probes/queue_probes.h"

// NOLINTBEGIN(bugprone-macro-parentheses)
// clang-format off
#define STREAM(NAME, QUEUE, WAIT, BACKEND, ID)                                             \
  using NAME##__##ID = QUEUE<acqrel::WAIT, acqrel::arch::BACKEND>;                         \
  extern "C" bool NAME##_try_push__##ID(NAME##__##ID::Producer& out, std::byte* bytes) {   \
    return out.try_write({bytes, 64}).has_value();                                         \
  }                                                                                        \
  extern "C" bool NAME##_try_pop__##ID(NAME##__##ID::Consumer& in, std::byte* bytes) {     \
    return in.try_read({bytes, 64}).has_value();                                           \
  }

#define RECORDS(NAME, QUEUE, WAIT, BACKEND, ID)                                            \
  using NAME##__##ID = QUEUE<acqrel::WAIT, acqrel::arch::BACKEND>;                         \
  extern "C" bool NAME##_try_push__##ID(NAME##__##ID::Producer& out, std::byte* bytes) {   \
    return out.try_push({bytes, 8}).has_value();                                           \
  }                                                                                        \
  extern "C" bool NAME##_try_pop__##ID(NAME##__##ID::Consumer& in) {                       \
    return in.try_peek() && in.release();                                                  \
  }

ACQREL_ON_EACH_BACKEND(STREAM, stream, acqrel::ByteStream)
ACQREL_ON_EACH_BACKEND(RECORDS, spsc_records, acqrel::SpscRecordQueue)
ACQREL_ON_EACH_BACKEND(RECORDS, mpsc_records, acqrel::MpscRecordQueue)

#define WAITING_RECORDS(NAME)                                                              \
  extern "C" bool NAME##_push__sleep__std(NAME##__sleep__std::Producer& out, std::byte* bytes) { \
    return out.push({bytes, 8}).has_value();                                               \
  }                                                                                        \
  extern "C" bool NAME##_pop__sleep__std(NAME##__sleep__std::Consumer& in) {               \
    return in.peek() && in.release();                                                      \
  }
WAITING_RECORDS(spsc_records)
WAITING_RECORDS(mpsc_records)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)
