// A mapped segment whose preamble has been checked.
//
// A segment is built without a name and named only when it is whole. So of
// racing creators just one succeeds, and one that dies leaves nothing behind.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_SEGMENT_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_SEGMENT_H_

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <cstddef>
#include <cstring>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <utility>

#include "acqrel/queue/error.h"
#include "acqrel/queue/internal/shared/file.h"
#include "acqrel/queue/internal/shared/format.h"
#include "acqrel/queue/result.h"

namespace acqrel::internal {

struct Segment {
  std::byte* ring_block() const noexcept {
    return mapping.get() + preamble.ring_offset();
  }

  std::string name;
  File file;
  Mapping mapping;
  Preamble
      preamble;  // A private copy: other processes can change the original.
};

using SegmentOr = Result<std::shared_ptr<const Segment>, Error>;

inline Error about(const std::string& name, const Error& error) {
  return {error.code(),
          "acqrel: shared memory \"" + name + "\": " + error.message()};
}

// For the system call that has just failed.
inline Error failed_call(const std::string& name, const char* step) {
  const std::error_code code(errno, std::generic_category());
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

inline SegmentOr map_segment(const std::string& name, File file,
                             const Preamble& preamble, bool writable) {
  const auto bytes = static_cast<std::size_t>(preamble.bytes);
  if (writable && !file.allocate(bytes))
    return failed_call(name, "cannot allocate it");
  Mapping mapping = file.map(bytes, writable);
  if (!mapping) return failed_call(name, "cannot map it");
  return std::make_shared<const Segment>(
      Segment{name, std::move(file), std::move(mapping), preamble});
}

using Check = std::function<Result<void, Error>(const Preamble&)>;

inline SegmentOr open_segment(const std::string& name, const Check& check,
                              bool writable = true) {
  if (const auto named = check_name(name); !named) return named.error();
  File file = File::open(name, writable);
  if (!file) return failed_call(name, "cannot open it");
  const auto size = file.size();
  if (!size)
    return about(name,
                 error_from(SharedErrc::foreign, "it is not a regular file"));
  std::array<std::byte, sizeof(Preamble)> buffer{};
  const auto start =
      std::span(buffer).first(std::min<std::uint64_t>(*size, buffer.size()));
  if (!file.read_start(start.data(), start.size()))
    return failed_call(name, "cannot read it");
  const auto preamble = read_preamble(start, *size);
  if (!preamble) return about(name, preamble.error());
  if (const auto suits = check(*preamble); !suits)
    return about(name, suits.error());
  return map_segment(name, std::move(file), *preamble, writable);
}

// What it takes to make a segment. `build` sets up the structure in its block.
struct CreateSpec {
  Result<Preamble, Error> preamble;
  unsigned mode;
  std::function<void(std::byte*, Shape)> build;
};

inline SegmentOr create_segment(const std::string& name,
                                const CreateSpec& spec) {
  if (const auto named = check_name(name); !named) return named.error();
  if (!spec.preamble) return about(name, spec.preamble.error());
  File file = File::unnamed(spec.mode);
  if (!file) return failed_call(name, "cannot create it");
  SegmentOr made = map_segment(name, std::move(file), *spec.preamble, true);
  if (!made) return made;
  const Segment& segment = **made;
  std::memcpy(segment.mapping.get(), &segment.preamble, sizeof(Preamble));
  spec.build(segment.ring_block(), segment.preamble.shape());
  if (!segment.file.give_name(name))
    return failed_call(name, "cannot create it");
  return made;
}

inline SegmentOr open_or_create_segment(const std::string& name,
                                        const CreateSpec& spec,
                                        const Check& check, bool& created) {
  if (!spec.preamble) return about(name, spec.preamble.error());
  const auto same_shape = [&](const Preamble& found) -> Result<void, Error> {
    if (auto suits = check(found); !suits) return suits;
    const auto describe = [](const Preamble& preamble) {
      return std::to_string(preamble.capacity) +
             (preamble.subscribers == 0
                  ? ""
                  : " for " + std::to_string(preamble.subscribers) +
                        " subscribers");
    };
    if (describe(found) == describe(*spec.preamble)) return {};
    return error_from(SharedErrc::mismatched, "its capacity is " +
                                                  describe(found) + ", not " +
                                                  describe(*spec.preamble));
  };
  for (int shortages = 0;;) {
    SegmentOr opened = open_segment(name, same_shape);
    if (opened.error().code() != std::errc::no_such_file_or_directory)
      return opened;
    SegmentOr made = create_segment(name, spec);
    created = made.has_value();
    if (made.error().code() == std::errc::file_exists) continue;
    // Racing creators may between them have taken room that is enough for one.
    if (made.error().code() != std::errc::no_space_on_device ||
        ++shortages == 4)
      return made;
    std::this_thread::sleep_for(
        std::chrono::milliseconds(1 + this_process() % 16 * 4));
  }
}

inline Result<void, Error> remove_segment(const std::string& name) {
  if (auto named = check_name(name); !named) return named;
  if (!File::remove(name)) return failed_call(name, "cannot remove it");
  return {};
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_SEGMENT_H_
