// The system calls behind shared memory. Each that can fail leaves errno set.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_FILE_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_FILE_H_

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>

namespace acqrel::internal {

// Where Linux keeps the objects of shm_open().
inline constexpr const char* kSharedFolder = "/dev/shm";

struct Unmap {
  void operator()(std::byte* first) const noexcept { ::munmap(first, size); }
  std::size_t size;
};
using Mapping = std::unique_ptr<std::byte, Unmap>;

inline std::uint32_t this_process() noexcept {
  return static_cast<std::uint32_t>(::getpid());
}

class File {
 public:
  static File open(const std::string& name, bool writable) {
    return File(::open(
        (kSharedFolder + name).c_str(),
        (writable ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
  }

  // It vanishes with this process, unless it is given a name.
  static File unnamed(unsigned mode) {
    File file(::open(kSharedFolder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600));
    return file && ::fchmod(file.fd_, mode) == 0 ? std::move(file) : File(-1);
  }

  static bool remove(const std::string& name) {
    return ::unlink((kSharedFolder + name).c_str()) == 0;
  }

  File(File&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  File& operator=(File&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~File() {
    if (fd_ >= 0) ::close(fd_);
  }

  explicit operator bool() const noexcept { return fd_ >= 0; }

  bool give_name(const std::string& name) const {
    return ::linkat(AT_FDCWD, path().c_str(), AT_FDCWD,
                    (kSharedFolder + name).c_str(), AT_SYMLINK_FOLLOW) == 0;
  }

  // Nothing unless it is a regular file.
  std::optional<std::uint64_t> size() const noexcept {
    struct stat status{};
    if (::fstat(fd_, &status) != 0 || !S_ISREG(status.st_mode))
      return std::nullopt;
    return static_cast<std::uint64_t>(status.st_size);
  }

  bool read_start(void* to, std::size_t size) const noexcept {
    return ::pread(fd_, to, size, 0) == static_cast<ssize_t>(size);
  }

  // Gives it memory for every page, so that no later access raises SIGBUS.
  bool allocate(std::size_t size) const noexcept {
    struct stat status{};
    struct statvfs room{};
    rlimit limit{};
    if (::fstat(fd_, &status) != 0 || ::fstatvfs(fd_, &room) != 0 ||
        ::getrlimit(RLIMIT_FSIZE, &limit) != 0)
      return false;
    const std::uint64_t held =
        static_cast<std::uint64_t>(status.st_blocks) * 512;
    if (held >= size) return true;
    // Asking anyway would raise SIGXFSZ, or fill the file system before it
    // failed.
    errno = size > limit.rlim_cur ? EFBIG
            : room.f_blocks != 0 && size - held > room.f_bavail * room.f_frsize
                ? ENOSPC
                : 0;
    if (errno != 0) return false;
    while ((errno = ::posix_fallocate(fd_, 0, static_cast<off_t>(size))) ==
           EINTR) {
    }
    return errno == 0;
  }

  Mapping map(std::size_t size, bool writable) const noexcept {
    void* const first =
        writable ? ::mmap(nullptr, size, PROT_READ | PROT_WRITE,
                          MAP_SHARED | MAP_POPULATE, fd_, 0)
                 : ::mmap(nullptr, size, PROT_READ, MAP_SHARED, fd_, 0);
    return {first == MAP_FAILED ? nullptr : static_cast<std::byte*>(first),
            Unmap{size}};
  }

  // Locks belong to one opening of a file, and end when its process does.
  File reopen() const {
    return File(::open(path().c_str(), O_RDWR | O_CLOEXEC));
  }
  bool try_lock(std::size_t byte) const noexcept {
    return lock(F_OFD_SETLK, F_WRLCK, byte).has_value();
  }
  void unlock(std::size_t byte) const noexcept {
    lock(F_OFD_SETLK, F_UNLCK, byte);
  }

  // By another opening. In doubt, it is.
  bool is_locked(std::size_t byte) const noexcept {
    return lock(F_OFD_GETLK, F_WRLCK, byte) != F_UNLCK;
  }

 private:
  explicit File(int fd) : fd_(fd) {}

  std::string path() const { return "/proc/self/fd/" + std::to_string(fd_); }

  std::optional<int> lock(int command, int type,
                          std::size_t byte) const noexcept {
    struct flock range{};
    range.l_type = static_cast<decltype(range.l_type)>(type);
    range.l_start = static_cast<off_t>(byte);
    range.l_len = 1;
    if (::fcntl(fd_, command, &range) != 0) return std::nullopt;
    return range.l_type;
  }

  int fd_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_FILE_H_
