// A mapped segment whose header has been checked, and how to open one.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_SEGMENT_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_SEGMENT_H_

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>

#include "acqrel/arch/atomic.h"
#include "acqrel/queue/error.h"
#include "acqrel/queue/internal/shared/file_locks.h"
#include "acqrel/queue/internal/shared/format.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

struct Segment {
  Segment(std::string its_name, File file, bool writable)
      : name(std::move(its_name)),
        locks(std::move(file)),
        is_writable(writable) {}

  std::string path() const { return kSharedFolder + name; }
  std::byte* ring_block() const noexcept {
    return mapping.get() + preamble.ring_offset();
  }

  bool is_orphaned() const {
    const struct stat own = locks.file().status();
    struct stat found{};
    if (own.st_nlink == 0) return true;
    if (::lstat(path().c_str(), &found) == 0) return !locks.file().is(found);
    // A process that has shut itself away from the folder can tell no more.
    return errno == ENOENT && ::stat(kSharedFolder, &found) == 0 &&
           found.st_dev == own.st_dev;
  }

  // A forked child has yet to map the pages that its parent had.
  void make_resident() const noexcept {
    const auto bytes = to_size(preamble.bytes);
    ::mlock(mapping.get(), bytes);
#if defined(MADV_POPULATE_WRITE)
    // On some processors, the first write to a page that was read faults too.
    if (is_writable) ::madvise(mapping.get(), bytes, MADV_POPULATE_WRITE);
#endif
    for (std::size_t offset = 0; offset < bytes; offset += kRingAlignment)
      reinterpret_cast<const arch::Atomic<std::uint8_t>*>(mapping.get() +
                                                          offset)
          ->load(arch::relaxed);
  }

  std::string name;
  mutable FileLocks locks;
  bool is_writable;
  Mapping mapping;
  // A private copy: other processes can change the original.
  Preamble preamble;
  TypeTag tag;
};

using SegmentOr = Result<std::shared_ptr<const Segment>, Error>;

inline Error about(const std::string& name, const Error& error) {
  return {error.code(),
          "acqrel: shared memory \"" + name + "\": " + error.message()};
}

// For the system call that has just failed.
inline Error failed_call(const std::string& name, const char* step,
                         int cause = errno) {
  const std::error_code code(cause, std::generic_category());
  return about(name, {code, step + (": " + code.message())});
}

inline Result<void, Error> check_name(const std::string& name) {
  if (name.size() >= 2 && name.size() <= 256 && name[0] == '/' &&
      name != "/." && name != "/.." && name.find('/', 1) == std::string::npos &&
      name.find('\0') == std::string::npos) {
    return {};
  }
  return about(
      name,
      {make_error_code(std::errc::invalid_argument),
       "invalid name: it must be a slash and then 1 to 255 other characters"});
}

// `path` leads to the file now. Whatever can be refused at once comes first.
inline Result<void, Error> map_segment(Segment& segment,
                                       const std::string& path) {
  const File& file = segment.locks.file();
  const auto bytes = to_size(segment.preamble.bytes);
  if (segment.is_writable) {
    if (const auto guard = segment.locks.hold(); !segment.locks.prepare(path))
      return failed_call(segment.name, "cannot open it");
    if (!file.can_hold(segment.preamble.bytes))
      return failed_call(segment.name, "cannot allocate it");
    if (!file.map(bytes, PROT_NONE))
      return failed_call(segment.name, "cannot map it");
    if (!file.allocate(bytes))
      return failed_call(segment.name, "cannot allocate it");
  }
  segment.mapping = segment.is_writable
                        ? file.map(bytes, PROT_READ | PROT_WRITE, MAP_POPULATE)
                        : file.map(bytes, PROT_READ);
  if (!segment.mapping) return failed_call(segment.name, "cannot map it");
  return {};
}

using Check = std::function<Result<void, Error>(const Preamble&)>;

inline SegmentOr open_segment(const std::string& name, const Check& check,
                              const TypeTag& tag, bool writable) {
  if (const auto named = check_name(name); !named) return named.error();
  File opened(kSharedFolder + name,
              (writable ? O_RDWR : O_RDONLY) | O_NOFOLLOW);
  if (!opened) return failed_call(name, "cannot open it");
  auto segment = new_shared<Segment>(name, std::move(opened), writable);
  const struct stat status = segment->locks.file().status();
  if (!S_ISREG(status.st_mode))
    return about(name,
                 error_from(SharedErrc::foreign, "it is not a regular file"));
  std::array<std::byte, sizeof(Preamble) + sizeof(TypeTag)> start{};
  const ssize_t count =
      segment->locks.file().read_start(start.data(), start.size());
  if (count < 0) return failed_call(name, "cannot read it");
  const auto preamble =
      read_preamble(std::span(start).first(std::min(
                        static_cast<std::size_t>(count), sizeof(Preamble))),
                    static_cast<std::uint64_t>(status.st_size));
  if (!preamble) return about(name, preamble.error());
  segment->preamble = *preamble;
  std::memcpy(static_cast<void*>(&segment->tag), &start[sizeof(Preamble)],
              sizeof(TypeTag));
  if (const auto suits = check(*preamble); !suits)
    return about(name, suits.error());
  if (const auto suits = tag.check(segment->tag); !suits)
    return about(name, suits.error());
  if (const auto mapped = map_segment(*segment, segment->path()); !mapped)
    return mapped.error();
  return std::shared_ptr<const Segment>(std::move(segment));
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_SEGMENT_H_
