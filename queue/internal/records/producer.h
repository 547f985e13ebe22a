// The producer of both record queues.

#ifndef ACQREL_QUEUE_INTERNAL_RECORDS_PRODUCER_H_
#define ACQREL_QUEUE_INTERNAL_RECORDS_PRODUCER_H_

#include <chrono>
#include <cstddef>
#include <span>
#include <utility>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/arguments.h"
#include "acqrel/queue/internal/handles/handle.h"
#include "acqrel/queue/internal/records/format.h"
#include "acqrel/queue/internal/storage/elements.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

template <typename Writer, typename Wait, typename Lease>
class RecordProducer : public Handle<Writer, Wait, Lease> {
  static_assert(RecordWriter<Writer>);
  using Base = Handle<Writer, Wait, Lease>;
  using Bytes = std::span<const std::byte>;
  using Room = std::span<std::byte>;

 public:
  using Base::Base;
  RecordProducer(RecordProducer&& other) noexcept
      : Base(static_cast<Base&&>(other)),
        reserved_(std::exchange(other.reserved_, kNothing)) {}
  RecordProducer& operator=(RecordProducer&& other) noexcept {
    abandon();
    reserved_ = std::exchange(other.reserved_, kNothing);
    Base::operator=(std::move(other));
    return *this;
  }
  [[ACQREL_INLINE]] ~RecordProducer() { abandon(); }

  std::size_t max_record_size() const noexcept {
    return max_record_size_in(this->side().ring().capacity());
  }

  // Copy a record in: bytes, or text.

  template <BytesOrText Record = Bytes>
  [[nodiscard, ACQREL_INLINE]] Result<void> try_push(Record&& record) {
    return put(NoWait{}, bytes_of(record));
  }
  template <BytesOrText Record = Bytes>
  [[ACQREL_INLINE]] Result<void> push(Record&& record) {
    return put(Forever{}, bytes_of(record));
  }
  template <BytesOrText Record = Bytes, StopToken Token>
  [[ACQREL_INLINE]] Result<void> push(Record&& record, const Token& stop) {
    return put(UntilStopped{stop}, bytes_of(record));
  }
  template <BytesOrText Record = Bytes, typename Rep, typename Period>
  [[nodiscard]] Result<void> try_push_for(
      Record&& record, std::chrono::duration<Rep, Period> limit) {
    return put(limit, bytes_of(record));
  }
  template <BytesOrText Record = Bytes, typename Clock, typename Duration>
  [[nodiscard]] Result<void> try_push_until(
      Record&& record, std::chrono::time_point<Clock, Duration> limit) {
    return put(limit, bytes_of(record));
  }

  // Build one in place. Another reserve or push, even one that is refused, or
  // the handle's end, abandons it.

  [[nodiscard]] Result<Room> try_reserve(std::size_t size) {
    return room(NoWait{}, size);
  }
  Result<Room> reserve(std::size_t size) { return room(Forever{}, size); }
  template <StopToken Token>
  Result<Room> reserve(std::size_t size, const Token& stop) {
    return room(UntilStopped{stop}, size);
  }

  template <typename Rep, typename Period>
  [[nodiscard]] Result<Room> try_reserve_for(
      std::size_t size, std::chrono::duration<Rep, Period> limit) {
    return room(limit, size);
  }
  template <typename Clock, typename Duration>
  [[nodiscard]] Result<Room> try_reserve_until(
      std::size_t size, std::chrono::time_point<Clock, Duration> limit) {
    return room(limit, size);
  }

  Result<void> commit() { return commit(reserved_); }

  Result<void> commit(std::size_t size) {
    this->check_live();
    require(reserved_ != kNothing, "acqrel: commit() with nothing reserved");
    require(size <= reserved_, "acqrel: commit() of more than was reserved");
    reserved_ = kNothing;
    // Where producers compete, the consumer waits for every claim.
    if (!Writer::kTraits.competes && this->state().refuses_pushes())
      return Status::closed;
    this->side().commit(size);
    this->finish();
    return {};
  }

  [[ACQREL_INLINE]] void abandon() noexcept {
    if (reserved_ == kNothing) [[likely]]
      return;
    reserved_ = kNothing;
    if (this->side().is_usable()) this->finish(/*unused=*/1);
  }

 private:
  static constexpr std::size_t kNothing = ~std::size_t{0};

  template <typename Limit>
  [[ACQREL_INLINE]] Status begin(Limit limit, std::size_t size) {
    abandon();
    if (size > max_record_size()) [[unlikely]] {
      this->check_live();
      return Status::too_large;
    }
    return this->claim(RecordOf{size}, limit);
  }

  template <typename Limit>
  [[ACQREL_INLINE]] Result<void> put(Limit limit, Bytes record) {
    const Status status = begin(limit, record.size());
    if (status != Status{}) [[unlikely]]
      return status;
    if (!record.empty()) {
      Elements<std::byte, typename Writer::Ring::Backend>::copy(
          this->side().payload(), record.data(), record.size());
    }
    this->side().commit(record.size());
    this->finish();
    return {};
  }

  template <typename Limit>
  Result<Room> room(Limit limit, std::size_t size) {
    const Status status = begin(limit, size);
    if (status != Status{}) return status;
    reserved_ = size;
    return Room(this->side().payload(), size);
  }

  std::size_t reserved_ = kNothing;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_RECORDS_PRODUCER_H_
