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

template <RecordReader Reader, typename Wait, typename Lease>
class RecordConsumer : public Handle<Reader, Wait, Lease>,
                       public Consuming<RecordConsumer<Reader, Wait, Lease>> {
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
    if constexpr (Lease::element_type::kShared) this->check_live();
    this->check_not_lending();
    if (!this->side().release())
      this->misuse("acqrel: release() with no record peeked");
    this->finish();
    return {};
  }

 private:
  friend Consuming<RecordConsumer>;

  // It lends each record until the next step, or until the loop is left.
  template <typename Limit>
  class Iterator {
    struct Release {
      [[ACQREL_INLINE]] void operator()(RecordConsumer* in) const noexcept {
        in->release_if_peeked();
      }
    };

   public:
    using value_type = Bytes;
    using difference_type = std::ptrdiff_t;

    [[ACQREL_INLINE]] Iterator(RecordConsumer& in, Limit limit)
        : limit_(limit), record_(in.look(limit)), in_(&in) {}

    const Bytes& operator*() const noexcept { return *record_; }
    bool operator==(std::default_sentinel_t) const noexcept { return !record_; }
    [[ACQREL_INLINE]] Iterator& operator++() {
      in_->release_if_peeked();
      record_ = in_->look(limit_);
      return *this;
    }
    void operator++(int) { ++*this; }

   private:
    Limit limit_;
    Result<Bytes> record_;
    std::unique_ptr<RecordConsumer, Release> in_;
  };

  // A function that cannot take bytes gets text.
  template <typename Function>
  [[ACQREL_INLINE]] static void call(Function& function, Bytes record) {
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
    if (this->lease() && !this->is_inherited() && this->side().release())
      this->finish();
  }

  template <typename Limit>
  [[ACQREL_INLINE]] Result<Bytes> look(Limit limit) {
    Result<std::size_t> size = this->claim(NextRecord{}, limit);
    if (!size) [[unlikely]]
      return size.error();
    return Bytes(this->side().payload(), *size);
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_RECORDS_CONSUMER_H_
