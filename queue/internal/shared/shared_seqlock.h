// A seqlock in a segment. A writer that is killed at its work leaves no whole
// value, so reads and updates give `peer_died` until the next store.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_SHARED_SEQLOCK_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_SHARED_SEQLOCK_H_

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "acqrel/queue/internal/seqlock/cell.h"
#include "acqrel/queue/internal/shared/attachment.h"
#include "acqrel/queue/internal/shared/shared_base.h"
#include "acqrel/queue/internal/shared/shared_side.h"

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

  void store(const T& value) { store_until(Forever{}, value); }
  template <StopToken Token>
  Result<void> store(const T& value, const Token& stop) {
    return store_until(UntilStopped{stop}, value);
  }

  template <std::invocable<T&> Change>
  Result<void> update(Change&& change) {
    return cell_->update(change, intent(), writer_died(), Forever{});
  }
  template <std::invocable<T&> Change, StopToken Token>
  Result<void> update(Change&& change, const Token& stop) {
    return cell_->update(change, intent(), writer_died(), UntilStopped{stop});
  }

 private:
  auto intent() const {
    require(role_ != nullptr, kMovedFrom);
    require(!role_->is_inherited(), kInherited);
    return role_->intent();
  }
  auto writer_died() const noexcept {
    return [this] { return orphaned(*cell_, writers_).has_value(); };
  }

  Result<void> store_until(auto limit, const T& value) {
    Result<std::uint64_t> held = Status::peer_died;
    do {
      held = cell_->lock(intent(), writer_died(), limit);
      if (held == Status::peer_died && take_over())
        held = cell_->sequence.load(arch::relaxed);
    } while (held == Status::peer_died);
    if (!held) return held.error();
    cell_->write(value);
    cell_->unlock(*held);
    role_->intent().withdraw();
    return {};
  }

  // The sequence stays odd, so no reader sees what the dead writer left.
  bool take_over() noexcept {
    auto held = orphaned(*cell_, writers_);
    if (!held) return false;
    role_->intent().announce(*held + 1);
    if (cell_->sequence.compare_exchange_strong(*held, *held + 2, arch::relaxed,
                                                arch::relaxed))
      return true;
    role_->intent().withdraw();
    return false;
  }

  std::unique_ptr<Attachment> role_;
  Cell* cell_;
  Roles writers_;
};

template <typename T, typename Backend>
using SeqlockFormat =
    Format<Kind::seqlock, T, SeqlockLayout<SeqlockCell<T, Backend>>>;

template <typename Self, typename T, typename Reader, typename Backend>
class SharedSeqlock
    : public SharedBase<Self, SeqlockFormat<T, Backend>, const T&> {
  friend SharedBase<Self, SeqlockFormat<T, Backend>, const T&>;
  using Cell = SeqlockCell<T, Backend>;

 public:
  using value_type = T;

  using SharedSeqlock::SharedBase::SharedBase;

  // These two attach and detach a writer, which takes microseconds.

  Result<void, Error> store(const T& value) const {
    auto handle = make_writer();
    if (!handle) return handle.error();
    handle->store(value);
    return {};
  }

  template <std::invocable<T&> Change>
  Result<void, Error> update(Change&& change) const {
    auto handle = make_writer();
    if (!handle) return handle.error();
    if (handle->update(change)) return {};
    return about(this->name(),
                 error_from(make_error_code(std::errc::owner_dead),
                            "store a whole value"));
  }

  [[nodiscard]] Result<T> try_load() const noexcept {
    return cell_->template try_load<Reader>();
  }

  [[nodiscard]] Result<T> load() const noexcept {
    return load_until(Forever{});
  }
  template <StopToken Token>
  [[nodiscard]] Result<T> load(const Token& stop) const noexcept {
    return load_until(UntilStopped{stop});
  }

 protected:
  using WriterBase = SharedSeqlockWriter<T, Backend>;

  Result<WriterBase, Error> make_writer() const {
    auto role = std::make_unique<Attachment>(this->segment(), true);
    if (const auto attached = role->attach(); !attached)
      return attached.error();
    return WriterBase(std::move(role), *cell_, writers());
  }

 private:
  static CreateSpec spec(const T& value, SharedOptions options) {
    return {SeqlockFormat<T, Backend>::preamble_for({1}), options,
            [&value](std::byte* block, Shape) { ::new (block) Cell(value); }};
  }

  Result<T> load_until(auto limit) const noexcept {
    return cell_->template load<Reader>(
        [this] { return orphaned(*cell_, writers()).has_value(); }, limit);
  }

  Roles writers() const noexcept { return {*this->segment(), true}; }

  Cell* cell_ = reinterpret_cast<Cell*>(this->segment()->ring_block());
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_SHARED_SEQLOCK_H_
