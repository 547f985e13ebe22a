// A seqlock in a segment. A writer that is killed at its work leaves no whole
// value, so reads and updates give `peer_died` until the next store.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_SHARED_SEQLOCK_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_SHARED_SEQLOCK_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "acqrel/queue/internal/finally.h"
#include "acqrel/queue/internal/seqlock_cell.h"
#include "acqrel/queue/internal/shared/attachment.h"
#include "acqrel/queue/internal/shared/shared_base.h"

namespace acqrel::internal {

template <typename Cell>
struct SeqlockLayout {
  static constexpr const char* problem_with(Shape) { return nullptr; }
  static constexpr Shape rounded(Shape) { return {1}; }
  static constexpr std::size_t bytes(Shape) { return sizeof(Cell); }
};

// The odd sequence, if the writer that holds it is dead.
template <typename Cell, typename Peers>
std::optional<std::uint64_t> orphaned(const Cell& cell,
                                      const Peers& writers) noexcept {
  const std::uint64_t held = cell.sequence.load(arch::relaxed);
  if (held % 2 == 0 || writers.first_live_claim(held) != held ||
      cell.sequence.load(arch::relaxed) != held)
    return std::nullopt;
  return held;
}

// For one thread at a time.
template <typename T, typename Backend>
class SharedSeqlockWriter {
  using Cell = SeqlockCell<T, Backend>;

 public:
  SharedSeqlockWriter(std::unique_ptr<Attachment> role, Cell& cell,
                      Roles writers)
      : role_(std::move(role)), cell_(&cell), writers_(writers) {}

  void store(const T& value) noexcept {
    Result<std::uint64_t> held = lock();
    while (!held)
      held = take_over() ? cell_->sequence.load(arch::relaxed) : lock();
    cell_->write(value);
    unlock(*held);
  }

  template <std::invocable<T&> Change>
  Result<void> update(Change&& change) {
    const Result<std::uint64_t> held = lock();
    if (!held) return held.error();
    const Finally done([&] { unlock(*held); });
    cell_->update(change);
    return {};
  }

 private:
  Result<std::uint64_t> lock() noexcept {
    for (;;) {
      if (auto held = cell_->try_lock(role_->witness())) [[likely]]
        return held;
      const auto free = cell_->wait_for_writer(
          [this] { return orphaned(*cell_, writers_).has_value(); });
      if (!free) return free.error();
    }
  }

  // The sequence stays odd, so no reader sees what the dead writer left.
  bool take_over() noexcept {
    auto held = orphaned(*cell_, writers_);
    if (!held) return false;
    role_->witness().announce(*held + 1);
    if (cell_->sequence.compare_exchange_strong(*held, *held + 2, arch::relaxed,
                                                arch::relaxed))
      return true;
    role_->witness().withdraw();
    return false;
  }

  void unlock(std::uint64_t held) noexcept {
    cell_->unlock(held);
    role_->witness().withdraw();
  }

  std::unique_ptr<Attachment> role_;
  Cell* cell_;
  Roles writers_;
};

template <typename T, typename Backend>
using SeqlockFormat =
    Format<Kind::seqlock, T, SeqlockLayout<SeqlockCell<T, Backend>>>;

template <typename Self, typename T, typename Reader, typename Backend>
class SharedSeqlock : public SharedBase<Self, SeqlockFormat<T, Backend>> {
  using Cell = SeqlockCell<T, Backend>;

 public:
  using value_type = T;
  using Writer = SharedSeqlockWriter<T, Backend>;
  using SharedSeqlock::SharedBase::SharedBase;

  static Result<Self, Error> create(std::string_view name, const T& value,
                                    SharedOptions options = {}) {
    return SharedSeqlock::create_from(name, recipe(value, options));
  }
  static Result<Self, Error> open_or_create(std::string_view name,
                                            const T& value,
                                            SharedOptions options = {}) {
    return SharedSeqlock::open_or_create_from(name, recipe(value, options));
  }

  [[nodiscard]] Result<Writer, Error> writer() const {
    auto role = std::make_unique<Attachment>(this->segment(), true);
    if (const auto attached = role->attach(); !attached)
      return attached.error();
    return Result<Writer, Error>(std::in_place, std::move(role), *cell_,
                                 writers());
  }

  // These two attach and detach a writer, which takes microseconds.

  Result<void, Error> store(const T& value) const {
    auto handle = writer();
    if (!handle) return handle.error();
    handle->store(value);
    return {};
  }

  template <std::invocable<T&> Change>
  Result<void, Error> update(Change&& change) const {
    auto handle = writer();
    if (!handle) return handle.error();
    if (handle->update(change)) return {};
    return about(this->name(),
                 error_from(make_error_code(std::errc::owner_dead),
                            "store a whole value"));
  }

  [[nodiscard]] Result<T> try_load() const noexcept {
    typename Cell::Snapshot snapshot;
    if (!Reader::read(*cell_, snapshot)) [[unlikely]]
      return Status::busy;
    return Result<T>(std::in_place, snapshot.value());
  }

  [[nodiscard]] Result<T> load() const noexcept {
    for (;;) {
      if (auto value = try_load()) [[likely]]
        return value;
      const auto free = cell_->wait_for_writer(
          [this] { return orphaned(*cell_, writers()).has_value(); });
      if (!free) return free.error();
    }
  }

 private:
  static Recipe recipe(const T& value, SharedOptions options) {
    return {SeqlockFormat<T, Backend>::preamble_for({1}), options.mode,
            [&value](std::byte* block, Shape) { ::new (block) Cell(value); }};
  }

  Roles writers() const noexcept { return {*this->segment(), true}; }

  Cell* cell_ = reinterpret_cast<Cell*>(this->segment()->ring_block());
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_SHARED_SEQLOCK_H_
