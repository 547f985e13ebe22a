// The consumer of both record queues.

#ifndef ACQREL_QUEUE_INTERNAL_RECORDS_CONSUMER_H_
#define ACQREL_QUEUE_INTERNAL_RECORDS_CONSUMER_H_

#include <chrono>
#include <cstddef>
#include <functional>
#include <iterator>
#include <memory>
#include <span>
#include <type_traits>

#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/handles/consuming.h"
#include "acqrel/queue/internal/handles/handle.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/views.h"

namespace acqrel::internal {

template <typename Reader, typename Wait, typename Lease>
class RecordConsumer : public Handle<Reader, Wait, Lease>,
                       public Consuming<RecordConsumer<Reader, Wait, Lease>> {
  static_assert(RecordReader<Reader>);
  using Bytes = std::span<const std::byte>;

 public:
  using RecordConsumer::Handle::Handle;

  // The oldest record. It stays where it is until release().

  [[nodiscard, ACQREL_INLINE]] Result<Bytes> try_peek() {
    return look(NoWait{});
  }
  [[ACQREL_INLINE]] Result<Bytes> peek() { return look(Forever{}); }
  template <StopToken Token>
  [[ACQREL_INLINE]] Result<Bytes> peek(const Token& stop) {
    return look(UntilStopped{stop});
  }

  template <typename Rep, typename Period>
  [[nodiscard]] Result<Bytes> try_peek_for(
      std::chrono::duration<Rep, Period> limit) {
    return look(limit);
  }
  template <typename Clock, typename Duration>
  [[nodiscard]] Result<Bytes> try_peek_until(
      std::chrono::time_point<Clock, Duration> limit) {
    return look(limit);
  }

  [[ACQREL_INLINE]] Result<void> release() {
    this->check_live();
    this->check_not_lending();
    require(this->side().release(), "acqrel: release() with no record peeked");
    this->finish();
    return {};
  }

 private:
  friend Consuming<RecordConsumer>;

  // It lends each record until the next step, or until the loop is left. A
  // record that the loop has not used stays in the queue.
  template <typename Limit>
  class Iterator {
    // Releases the record at `position`, unless the loop's body has.
    struct Release {
      [[ACQREL_INLINE]] void operator()(RecordConsumer* in) const noexcept {
        if (in->side().position() == position) in->release_if_peeked();
      }
      Index position;
    };

   public:
    using value_type = Bytes;
    using difference_type = std::ptrdiff_t;

    Iterator(RecordConsumer& in, Limit limit) : in_(&in), limit_(limit) {
      in.check_live();
    }

    [[ACQREL_INLINE]] bool operator==(std::default_sentinel_t) const {
      if (record_ == Status::empty) record_ = in_->look(limit_);
      return !record_;
    }
    [[ACQREL_INLINE]] const Bytes& operator*() const noexcept {
      use();
      return record_.value();
    }
    [[ACQREL_INLINE]] Iterator& operator++() {
      // A record that nobody has used is skipped.
      if (*this != std::default_sentinel) use();
      used_.reset();
      record_ = Status::empty;
      return *this;
    }
    void operator++(int) { ++*this; }

   private:
    [[ACQREL_INLINE]] void use() const {
      if (record_ == Status::empty) record_ = in_->look(Forever{});
      if (record_ && !used_) used_ = {in_, Release{in_->side().position()}};
    }

    RecordConsumer* in_;
    Limit limit_;
    mutable Result<Bytes> record_ = Status::empty;  // Until it has looked.
    mutable std::unique_ptr<RecordConsumer, Release> used_;
  };

  // A function that cannot take bytes gets text.
  template <typename Function>
  static void call(Function& function, Bytes record) {
    if constexpr (std::is_invocable_v<Function&, Bytes&>) {
      static_cast<void>(std::invoke(function, record));
    } else {
      static_cast<void>(std::invoke(function, as_text(record)));
    }
  }

  template <typename Limit, typename Function>
  [[ACQREL_INLINE]] Result<void> visit(Limit limit, Function& function) {
    Result<Bytes> record = look(limit);
    if (!record) [[unlikely]]
      return record.error();
    const ScopeExit end([&]() ACQREL_INLINE_LAMBDA { release_if_peeked(); });
    const auto lending = this->lending();
    call(function, *record);
    return {};
  }

  [[ACQREL_INLINE]] void release_if_peeked() noexcept {
    if (this->lease() && this->side().is_usable() && this->side().release())
      this->finish();
  }

  template <typename Limit>
  [[ACQREL_INLINE]] Result<Bytes> look(Limit limit) {
    const Status status = this->claim(NextRecord{}, limit);
    if (status != Status{}) [[unlikely]]
      return status;
    return this->side().record();
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_RECORDS_CONSUMER_H_
