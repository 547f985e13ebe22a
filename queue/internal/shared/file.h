// The system calls behind shared memory. Each that can fail leaves errno set.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_FILE_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_FILE_H_

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <dirent.h>

#include "acqrel/arch/internal/host_memory.h"
#include "acqrel/queue/internal/storage/scope_exit.h"

namespace acqrel::internal {

// Where Linux keeps the objects of shm_open().
inline constexpr const char* kSharedFolder = "/dev/shm";

struct Unmap {
  void operator()(std::byte* first) const noexcept { ::munmap(first, size); }
  std::size_t size;
};
using Mapping = std::unique_ptr<std::byte, Unmap>;

// std::to_string() has a table that would keep a plug-in from being unloaded.
inline std::string decimal(std::uint64_t number) {
  std::string digits;
  do {
    digits.insert(digits.begin(), static_cast<char>('0' + number % 10));
    number /= 10;
  } while (number != 0);
  return digits;
}

inline std::uint32_t this_process() noexcept {
  return static_cast<std::uint32_t>(::getpid());
}

class File {
 public:
  File() = default;

  // It never gets the number of a standard stream, not even for a moment: a
  // daemon writes to those, closes them and replaces them.
  File(const std::string& path, int flags) {
    File placeholders[STDERR_FILENO + 1];
    for (int fd = 0; fd <= STDERR_FILENO; ++fd) {
      if (::fcntl(fd, F_GETFD) < 0)
        placeholders[fd].fd_ = ::open("/", O_PATH | O_CLOEXEC);
    }
    fd_ = ::open(path.c_str(), flags | O_CLOEXEC | O_NONBLOCK, 0600);
  }

  File(File&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  File& operator=(File&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~File() {
    const int cause = errno;
    if (fd_ >= 0) ::close(fd_);
    errno = cause;
  }

  explicit operator bool() const noexcept { return fd_ >= 0; }

  // Leads to this file, where there is a /proc. Unlike /proc/self, it outlives
  // the main thread.
  std::string proc_path() const {
    return "/proc/thread-self/fd/" + decimal(static_cast<unsigned>(fd_));
  }

  // All zero on failure.
  struct stat status() const noexcept {
    struct stat found{};
    ::fstat(fd_, &found);
    return found;
  }
  bool is(const struct stat& other) const noexcept {
    const struct stat own = status();
    return own.st_dev == other.st_dev && own.st_ino == other.st_ino;
  }

  // For a folder. It visits nothing on failure.
  void for_each_name(auto visit) const {
    const int copy = ::fcntl(fd_, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    if (copy < 0) return;
    DIR* const folder = ::fdopendir(copy);
    const ScopeExit end([&] {
      if (folder == nullptr) {
        ::close(copy);
      } else {
        ::closedir(folder);
      }
    });
    if (folder == nullptr) return;
    // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this stream.
    while (const dirent* entry = ::readdir(folder))
      visit(std::string_view(entry->d_name));
  }

  bool set_mode(unsigned mode) const noexcept {
    return ::fchmod(fd_, mode) == 0;
  }

  // Returns how many bytes it read, or -1.
  ssize_t read_start(void* to, std::size_t size) const noexcept {
    return ::pread(fd_, to, size, 0);
  }

  // Asking anyway would raise SIGXFSZ, or fill the file system before it
  // failed.
  bool can_hold(std::uint64_t size) const noexcept {
    struct statvfs room{};
    rlimit limit{};
    if (::fstatvfs(fd_, &room) != 0 || ::getrlimit(RLIMIT_FSIZE, &limit) != 0)
      return false;
    const bool grows = size > static_cast<std::uint64_t>(status().st_size);
    const std::uint64_t free = std::uint64_t{room.f_bavail} * room.f_frsize;
    errno = 0;
    // A tmpfs may have no limit, or one that is beyond the host's memory.
    if ((room.f_blocks != 0 && missing(size) > free) ||
        arch::internal::exceeds_host_memory(missing(size)))
      errno = ENOSPC;
    if (grows && size > limit.rlim_cur) errno = EFBIG;
    return errno == 0;
  }

  // Gives it memory for every page, so that no later access raises SIGBUS. An
  // older kernel undoes a whole call at any signal, so each step must be short.
  bool allocate(std::size_t size) const noexcept {
    std::size_t step = std::size_t{1} << 22;
    for (std::size_t done = missing(size) == 0 ? size : 0; done < size;) {
      const std::size_t length = std::min(step, size - done);
      errno = ::posix_fallocate(fd_, static_cast<off_t>(done),
                                static_cast<off_t>(length));
      if (errno == 0) {
        done += length;
      } else if (errno == EINTR) {
        step = std::max<std::size_t>(step / 2, 4096);
      } else {
        return false;
      }
    }
    return true;
  }

  Mapping map(std::size_t size, int protection, int flags = 0) const noexcept {
    void* const first =
        ::mmap(nullptr, size, protection, MAP_SHARED | flags, fd_, 0);
    return {first == MAP_FAILED ? nullptr : static_cast<std::byte*>(first),
            Unmap{size}};
  }

  // fcntl() on a lock of one byte. Returns the type that it leaves in the
  // request.
  std::optional<int> lock(int command, int type,
                          std::size_t byte) const noexcept {
    struct flock range{};
    range.l_type = static_cast<decltype(range.l_type)>(type);
    range.l_start = static_cast<off_t>(byte);
    range.l_len = 1;
    if (::fcntl(fd_, command, &range) != 0) return std::nullopt;
    return range.l_type;
  }

 private:
  std::uint64_t missing(std::uint64_t size) const noexcept {
    return size -
           std::min(size, static_cast<std::uint64_t>(status().st_blocks) * 512);
  }

  int fd_ = -1;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_FILE_H_
