// The first bytes of a segment, and the checks that come before any trust in
// it. docs/segment-format.md has the whole layout, which must never change.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_FORMAT_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_FORMAT_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "acqrel/queue/error.h"
#include "acqrel/queue/internal/handles/traits.h"
#include "acqrel/queue/internal/shared/file.h"
#include "acqrel/queue/internal/storage/block.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

inline constexpr std::uint32_t kFormatVersion = 1;
inline constexpr std::size_t kRolesOffset = 256;
inline constexpr std::size_t kRolesPerSide = 64;  // Where a side may have many.
inline constexpr std::size_t kRingAlignment = 4096;
// The byte that a segment's creator locks, far beyond those of the roles.
inline constexpr std::size_t kCreatorLock = std::size_t{1} << 20;

inline const char* name_of(Kind kind) {
  constexpr std::array kNames{
      "SpscQueue",       "MpscQueue",           "SpmcQueue",
      "MpmcQueue",       "BroadcastQueue",      "LossyBroadcastQueue",
      "Seqlock",         "ByteStream",          "SpscRecordQueue",
      "MpscRecordQueue", "MultiBroadcastQueue", "LockFreeQueue",
      "LockFreeStack",   "LowLatencyQueue",     "FanInQueue"};
  const std::size_t place = static_cast<std::size_t>(kind) - 1;
  return place < kNames.size() ? kNames[place] : nullptr;
}

// FNV-1a.
inline std::uint64_t hash_of(std::span<const std::byte> bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const std::byte byte : bytes)
    hash = (hash ^ static_cast<std::uint8_t>(byte)) * 0x100000001b3;
  return hash;
}

struct Preamble {
  std::array<char, 8> magic{'a', 'c', 'q', 'r', 'e', 'l', '\r', '\n'};
  std::uint32_t version = kFormatVersion;
  Kind kind{};
  std::uint64_t element_size = 0;
  std::uint64_t element_alignment = 0;
  std::uint64_t capacity = 0;
  std::uint64_t subscribers = 0;
  std::uint64_t bytes = 0;
  std::uint64_t checksum = 0;

  // Of all that comes before it.
  std::uint64_t right_checksum() const {
    return hash_of(std::as_bytes(std::span(this, 1)).first(56));
  }

  Shape shape() const { return {to_size(capacity), to_size(subscribers)}; }
  std::size_t producer_roles() const {
    if (kind == Kind::fan_in) return shape().subscribers;
    return has_many_producers(kind) ? kRolesPerSide : 1;
  }
  std::size_t consumer_roles() const {
    if (has_subscriptions(kind)) return shape().subscribers;
    return has_many_consumers(kind) ? kRolesPerSide
           : kind == Kind::seqlock  ? 0
                                    : 1;
  }
  std::size_t ring_offset() const {
    return round_up(
        kRolesOffset + (producer_roles() + consumer_roles()) * arch::kPadding,
        kRingAlignment);
  }

  std::string describe() const {
    return std::string(name_of(kind)) + " with element size " +
           decimal(element_size) + " and alignment " +
           decimal(element_alignment);
  }
};

inline Error error_from(std::error_code code, const std::string& detail) {
  return {code, code.message() + ": " + detail};
}

// It follows the preamble, and is all zero if there is none.
struct TypeTag {
  TypeTag() = default;
  explicit TypeTag(std::string_view text)
      : hash(text.empty()
                 ? 0
                 : hash_of(std::as_bytes(std::span(text.data(), text.size()))) |
                       1) {
    text.copy(start.data(), start.size());
  }

  // Another process wrote it, so only printable characters are passed on.
  std::string describe() const {
    std::string text;
    for (const char c : std::string_view(start.data(), start.size())) {
      if (c != 0) text += c >= ' ' && c <= '~' ? c : '?';
    }
    return hash == 0 ? "no type tag"
                     : "the type tag \"" + text +
                           (start.back() != 0 ? "...\"" : "\"");
  }

  Result<void, Error> check(const TypeTag& found) const {
    if (hash == 0 || (hash == found.hash && start == found.start)) return {};
    return error_from(SharedErrc::mismatched,
                      "it has " + found.describe() + ", not " + describe());
  }

  std::uint64_t hash = 0;
  std::array<char, 56> start{};
};

// `start` is the file's first 64 bytes, or all that it has.
inline Result<Preamble, Error> read_preamble(std::span<const std::byte> start,
                                             std::uint64_t file_size) {
  using enum SharedErrc;
  const auto too_short = [&](std::uint64_t wanted) {
    return error_from(truncated, "it has " + decimal(file_size) +
                                     " bytes and needs " + decimal(wanted));
  };
  Preamble found;
  std::copy(start.begin(), start.end(), reinterpret_cast<std::byte*>(&found));
  if (found.magic != Preamble{}.magic)
    return error_from(foreign, "it does not begin with acqrel's magic number");
  if (start.size() < sizeof(found)) return too_short(sizeof(found));
  if (found.version > kFormatVersion) {
    return error_from(newer_version, "it has version " +
                                         decimal(found.version) +
                                         ", and this acqrel reads up to " +
                                         decimal(kFormatVersion));
  }
  if (found.checksum != found.right_checksum())
    return error_from(damaged, "its header fails its checksum");
  if (name_of(found.kind) == nullptr)
    return error_from(newer_version,
                      "its kind of structure is unknown to this acqrel");
  if (found.version == 0 || !std::has_single_bit(found.capacity) ||
      found.subscribers > kMaxSubscribers ||
      (!has_handle_limit(found.kind) && found.subscribers != 0) ||
      found.bytes < found.ring_offset() + arch::kPadding) {
    return error_from(damaged, "its header gives impossible sizes");
  }
  if (file_size < found.bytes) return too_short(found.bytes);
  return found;
}

// The preamble of a segment with one structure in it, laid out by `Layout`.
template <Kind K, typename T, typename Layout>
struct Format {
  static_assert(std::is_trivially_copyable_v<T>,
                "an element in shared memory must be trivially copyable");
  static_assert(alignof(T) <= kRingAlignment,
                "an element in shared memory can be aligned to a page at most");

  static Result<Preamble, Error> preamble_for(Shape request) {
    if (const char* const problem = Layout::problem_with(request)) {
      return Error(make_error_code(std::errc::invalid_argument),
                   problem + std::strlen("acqrel: "));
    }
    const Shape shape = Layout::rounded(request);
    Preamble preamble{.kind = K,
                      .element_size = sizeof(T),
                      .element_alignment = alignof(T),
                      .capacity = shape.capacity,
                      .subscribers = shape.subscribers};
    preamble.bytes = preamble.ring_offset() + Layout::bytes(shape);
    preamble.checksum = preamble.right_checksum();
    return preamble;
  }

  // After read_preamble().
  static Result<void, Error> check(const Preamble& found) {
    if (found.kind != K || found.element_size != sizeof(T) ||
        found.element_alignment != alignof(T)) {
      const Preamble wanted{.kind = K,
                            .element_size = sizeof(T),
                            .element_alignment = alignof(T)};
      return error_from(
          SharedErrc::mismatched,
          "it holds kind " + found.describe() + ", not " + wanted.describe());
    }
    const auto right = preamble_for(found.shape());
    if (!right || right->capacity != found.capacity ||
        right->bytes != found.bytes) {
      return error_from(SharedErrc::damaged,
                        "its size does not fit its capacity");
    }
    return {};
  }
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_FORMAT_H_
