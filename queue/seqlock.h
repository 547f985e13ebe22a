// The latest value of a trivially copyable T. Readers never hold up a writer.
//
//   Seqlock<T, Reader, Backend> lock[(value)]
//   lock.load()                         T; waits while a write is under way
//   lock.try_load()                     Result<T>; `busy` if it met a write
//   lock.store(value)
//   lock.update(change)                 change(T&), with other writers shut out
//
// Each call that waits also takes a stop token last, and then gives a Result.
// `Reader` is FenceReader, AcquireReader, SeqCstReader or FetchAddReader. The
// rest of the algorithm is in internal/seqlock/cell.h.

#ifndef ACQREL_QUEUE_SEQLOCK_H_
#define ACQREL_QUEUE_SEQLOCK_H_

#include "acqrel/arch/internal/push_macros.h"

#include <concepts>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/inline.h"
#include "acqrel/queue/internal/seqlock/cell.h"
#include "acqrel/queue/internal/storage/aligned.h"
#include "acqrel/queue/result.h"
#include "acqrel/queue/wait.h"

namespace acqrel {

// Each reader's read() says whether its copy is whole.

// Relaxed loads, then an acquire fence.
struct FenceReader {
  template <typename Cell>
  [[ACQREL_INLINE]] static bool read(const Cell& cell, auto& copy) noexcept {
    const std::uint64_t before = cell.begin_read();
    cell.words.read(copy);
    Cell::Machine::fence(arch::acquire);  // Pairs with the fence in write().
    return cell.sequence.load(arch::relaxed) == before;
  }
};

// An acquire load of each word.
struct AcquireReader {
  [[ACQREL_INLINE]] static bool read(const auto& cell, auto& copy) noexcept {
    const std::uint64_t before = cell.begin_read();
    // Pairs with the fence in write().
    cell.words.read(copy, [](auto& word) { return word.load(arch::acquire); });
    return cell.sequence.load(arch::relaxed) == before;
  }
};

// Every load is seq_cst, which is the standard's default.
struct SeqCstReader {
  [[ACQREL_INLINE]] static bool read(const auto& cell, auto& copy) noexcept {
    // Pairs with unlock() and with the fence in write(), as AcquireReader does.
    const auto load = [](auto& word) { return word.load(arch::seq_cst); };
    const std::uint64_t before = cell.settled(load(cell.sequence));
    cell.words.read(copy, load);
    return load(cell.sequence) == before;
  }
};

// Relaxed loads, then an update that changes nothing. Readers contend for the
// line.
struct FetchAddReader {
  [[ACQREL_INLINE]] static bool read(const auto& cell, auto& copy) noexcept {
    const std::uint64_t before = cell.begin_read();
    cell.words.read(copy);
    // Pairs with try_lock(): the next writer comes after the loads.
    return cell.sequence.fetch_add(0, arch::release) == before;
  }
};

template <typename T, typename Reader = FenceReader,
          typename Backend = arch::DefaultBackend>
class Seqlock {
 public:
  using value_type = T;

  Seqlock() noexcept
    requires std::default_initializable<T>
      : cell_(std::in_place) {
    internal::with_temporary<T>(
        [this](const T& value) { cell_->words.write(value); });
  }
  explicit Seqlock(const T& value) noexcept : cell_(std::in_place, value) {}

  [[nodiscard, ACQREL_INLINE]] Result<T> try_load() const noexcept {
    return cell_->template try_load<Reader>();
  }

  [[nodiscard, ACQREL_INLINE]] T load() const noexcept {
    T value(internal::blank<T>());
    while (!Reader::read(*cell_, value)) [[unlikely]]
      wait_for_writer();
    return value;
  }

  // Apart, because Clang builds a value in the caller's place only if the
  // function has no other return statement.
  [[nodiscard]] T load() const noexcept
    requires(!std::is_move_constructible_v<T>)
  {
    for (;; wait_for_writer()) {
      if (const Result<T> value = try_load()) return *value;
    }
  }

  template <internal::StopToken Token>
  [[nodiscard]] Result<T> load(const Token& stop) const noexcept {
    return cell_->template load<Reader>(nullptr, internal::UntilStopped{stop});
  }

  void store(const T& value) noexcept {
    store_until(internal::Forever{}, value);
  }
  template <internal::StopToken Token>
  Result<void> store(const T& value, const Token& stop) noexcept {
    return store_until(internal::UntilStopped{stop}, value);
  }

  // If `change` throws, nothing changes.
  template <std::invocable<T&> Change>
  void update(Change&& change) {
    cell_->update(change, internal::NoIntent{}, nullptr, internal::Forever{});
  }
  template <std::invocable<T&> Change, internal::StopToken Token>
  Result<void> update(Change&& change, const Token& stop) {
    return cell_->update(change, internal::NoIntent{}, nullptr,
                         internal::UntilStopped{stop});
  }

 private:
  [[ACQREL_INLINE]] Result<void> store_until(auto limit,
                                             const T& value) noexcept {
    Result<std::uint64_t> held =
        cell_->lock(internal::NoIntent{}, nullptr, limit);
    if (!held) return held.error();
    cell_->write(value);
    cell_->unlock(*held);
    return {};
  }

  void wait_for_writer() const noexcept {
    cell_->wait_for_writer(nullptr, internal::Forever{});
  }

  internal::Aligned<internal::SeqlockCell<T, Backend>> cell_;
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_SEQLOCK_H_
