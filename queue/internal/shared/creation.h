// Making a segment.
//
// A segment is built without its name, and named only when it is whole. So of
// racing creators just one succeeds, and nobody opens half of one.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_CREATION_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_CREATION_H_

#include <cerrno>
#include <chrono>
#include <cstddef>
#include <cstdio>
#include <cstring>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <thread>

#include "acqrel/queue/internal/shared/segment.h"
#include "acqrel/queue/internal/storage/scope_exit.h"
#include "acqrel/queue/shared_options.h"

namespace acqrel::internal {

// What it takes to make a segment. `build` sets up the structure in its block.
struct CreateSpec {
  Result<Preamble, Error> preamble;
  SharedOptions options;
  std::function<void(std::byte*, Shape)> build;
};

enum class IfTaken : bool { fail, replace };

inline Result<void, Error> check_request(const std::string& name,
                                         const CreateSpec& spec) {
  if (auto named = check_name(name); !named) return named;
  if (!spec.preamble) return about(name, spec.preamble.error());
  if (spec.options.mode <= 07777) return {};
  return about(name, {make_error_code(std::errc::invalid_argument),
                      "invalid mode: it must be from 0 to 07777"});
}

// The error with which naming a segment would fail, or 0.
inline int naming_error(const std::string& path, IfTaken if_taken) {
  struct stat found{};
  struct stat folder{};
  if (::lstat(path.c_str(), &found) != 0) return 0;
  if (if_taken == IfTaken::fail) return EEXIST;
  if (S_ISDIR(found.st_mode)) return EISDIR;
  const uid_t user = ::geteuid();
  const bool is_protected =
      ::stat(kSharedFolder, &folder) == 0 && (folder.st_mode & S_ISVTX) != 0;
  return is_protected && user != 0 && user != found.st_uid &&
                 user != folder.st_uid
             ? EPERM
             : 0;
}

// A temporary name has both. Those of the releases, whose creators take no
// lock, have only the first.
inline constexpr const char* kTemporaryPrefix = ".acqrel-";
inline constexpr const char* kTemporarySuffix = ".new";

// Linux cannot move an unnamed file over a name, so a creator that is killed at
// its last step leaves a temporary one. An empty file may be yet to be locked.
inline void remove_abandoned_files() {
  File(kSharedFolder, O_RDONLY | O_DIRECTORY)
      .for_each_name([](std::string_view name) {
        if (!name.starts_with(kTemporaryPrefix) ||
            !name.ends_with(kTemporarySuffix))
          return;
        const std::string path = kSharedFolder + ("/" + std::string(name));
        const FileLocks found(File(path, O_RDONLY | O_NOFOLLOW));
        if (found.file().status().st_size != 0 &&
            !found.is_locked(kCreatorLock))
          ::unlink(path.c_str());
      });
}

// Calls make(path) with unused paths until it fails for no clash. Returns the
// path, or nothing.
inline std::string at_temporary_path(auto make) {
  for (auto stamp = std::chrono::steady_clock::now().time_since_epoch().count();
       ; ++stamp) {
    std::string path = std::string(kSharedFolder) + "/" + kTemporaryPrefix +
                       decimal(this_process()) + "-" +
                       decimal(static_cast<std::uint64_t>(stamp)) +
                       kTemporarySuffix;
    if (make(path)) return path;
    if (errno != EEXIST) return "";
  }
}

inline SegmentOr create_segment(const std::string& name, const CreateSpec& spec,
                                IfTaken if_taken) {
  if (const auto valid = check_request(name, spec); !valid)
    return valid.error();
  const std::string path = kSharedFolder + name;
  if (const int cause = naming_error(path, if_taken))
    return failed_call(name, "cannot create it", cause);

  remove_abandoned_files();

  // An unnamed file vanishes with a creator that dies, but naming it takes
  // /proc.
  std::string temporary;
  const ScopeExit tidy([&] {
    if (!temporary.empty()) ::unlink(temporary.c_str());
  });
  File file(kSharedFolder, O_TMPFILE | O_RDWR);
  if (!file || !File(file.proc_path(), O_PATH)) {
    temporary = at_temporary_path([&](const std::string& unused) {
      return static_cast<bool>(file = File(unused, O_RDWR | O_CREAT | O_EXCL));
    });
  }
  if (!file) return failed_call(name, "cannot create it in /dev/shm");
  const std::string source = temporary.empty() ? file.proc_path() : temporary;

  const auto segment = new_shared<Segment>(name, std::move(file), true);
  segment->preamble = *spec.preamble;
  segment->tag = TypeTag(spec.options.type_tag);
  // If locks fail, so does the test for an abandoned file.
  if (const auto guard = segment->locks.hold(); segment->locks.prepare(source))
    segment->locks.try_lock(kCreatorLock);
  if (const auto mapped = map_segment(*segment, source); !mapped)
    return mapped.error();
  std::memcpy(segment->mapping.get(), &segment->preamble, sizeof(Preamble));
  std::memcpy(segment->mapping.get() + sizeof(Preamble), &segment->tag,
              sizeof(TypeTag));
  spec.build(segment->ring_block(), segment->preamble.shape());

  const auto link_to = [&](const std::string& to) {
    return ::linkat(AT_FDCWD, source.c_str(), AT_FDCWD, to.c_str(),
                    AT_SYMLINK_FOLLOW) == 0;
  };
  const auto rename_over = [&] {
    if (temporary.empty()) temporary = at_temporary_path(link_to);
    return !temporary.empty() &&
           std::rename(temporary.c_str(), path.c_str()) == 0;
  };
  if (!segment->locks.file().set_mode(spec.options.mode) ||
      !(if_taken == IfTaken::fail ? link_to(path) : rename_over()))
    return failed_call(name, "cannot create it");
  return std::shared_ptr<const Segment>(segment);
}

inline SegmentOr open_or_create_segment(const std::string& name,
                                        const CreateSpec& spec,
                                        const Check& check, bool& created) {
  if (const auto valid = check_request(name, spec); !valid)
    return valid.error();
  const auto same_shape = [&](const Preamble& found) -> Result<void, Error> {
    if (auto suits = check(found); !suits) return suits;
    const auto describe = [](const Preamble& preamble) {
      return decimal(preamble.capacity) +
             (preamble.subscribers == 0
                  ? ""
                  : " for " + decimal(preamble.subscribers) + " subscribers");
    };
    if (describe(found) == describe(*spec.preamble)) return {};
    return error_from(SharedErrc::mismatched, "its capacity is " +
                                                  describe(found) + ", not " +
                                                  describe(*spec.preamble));
  };
  remove_abandoned_files();
  for (int shortages = 0;;) {
    SegmentOr opened = open_segment(
        name, same_shape, TypeTag(spec.options.type_tag), /*writable=*/true);
    if (opened.error().code() != std::errc::no_such_file_or_directory)
      return opened;
    SegmentOr made = create_segment(name, spec, IfTaken::fail);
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
  remove_abandoned_files();
  const std::string path = kSharedFolder + name;
  if (::unlink(path.c_str()) != 0) return failed_call(name, "cannot remove it");
  return {};
}

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_CREATION_H_
