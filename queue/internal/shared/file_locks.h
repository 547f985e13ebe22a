// A segment's file, and this process's locks on it. A lock must end when its
// process does, and must not pass to a forked child.
//
// The locks are taken through a second opening of the file, which a child
// closes at once. The first opening cannot serve, since a child's mapping keeps
// it open. A child that may no longer open the file takes POSIX locks instead.
// Those end when the process closes any descriptor of that file, so ours are
// kept open.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_FILE_LOCKS_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_FILE_LOCKS_H_

#include <pthread.h>

#include <cerrno>
#include <cstddef>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "acqrel/queue/internal/shared/file.h"

namespace acqrel::internal {

class FileLocks {
 public:
  explicit FileLocks(File file) : file_(std::move(file)) {
    ::pthread_once(&registry_.once, [] {
      ::pthread_atfork([] { own_registry().mutex.lock(); },
                       [] { own_registry().mutex.unlock(); }, after_fork);
    });
    const auto guard = hold();
    next_ = std::exchange(registry_.first, this);
  }
  FileLocks(const FileLocks&) = delete;
  FileLocks& operator=(const FileLocks&) = delete;

  ~FileLocks() {
    const auto guard = hold();
    FileLocks* heir = nullptr;
    for (FileLocks** link = &registry_.first; *link != nullptr;) {
      if (*link == this) {
        *link = next_;
        continue;
      }
      if ((*link)->uses_posix_locks_ && file_.is((*link)->file_.status()))
        heir = *link;
      link = &(*link)->next_;
    }
    File second = std::move(second_);  // Closed before any fork can copy it.
    if (heir == nullptr) return;
    kept_.push_back(std::move(file_));
    kept_.push_back(std::move(second));
    for (File& file : kept_) heir->kept_.push_back(std::move(file));
  }

  const File& file() const noexcept { return file_; }

  // Whether a lock of `type` would be refused, also because of this process's
  // own. In doubt, it would.
  bool is_locked(std::size_t byte, int type = F_WRLCK) const noexcept {
    return file_.lock(F_OFD_GETLK, type, byte) != F_UNLCK;
  }

  // Keeps out other threads, and forks. The rest of the calls need it.
  [[nodiscard]] std::unique_lock<std::mutex> hold() const {
    return std::unique_lock(registry_.mutex);
  }

  // Makes the second opening, if this process has none.
  bool prepare(const std::string& path) {
    if (second_ || uses_posix_locks_) return true;
    for (const std::string& way : {file_.proc_path(), path}) {
      File opened(way, O_RDWR);
      if (opened && file_.is(opened.status()))
        return second_ = std::move(opened), true;
      if (!opened && (errno == EMFILE || errno == ENFILE || errno == ENOMEM))
        return false;
    }
    return uses_posix_locks_ = true;
  }

  // errno is EAGAIN if the lock is held already.
  bool try_lock(std::size_t byte, int type = F_WRLCK) const noexcept {
    if (file_.lock(F_OFD_GETLK, type, byte).value_or(F_UNLCK) != F_UNLCK)
      return errno = EAGAIN, false;
    if (set(byte, type)) return true;
    if (errno == EACCES) errno = EAGAIN;
    return false;
  }
  void unlock(std::size_t byte) const noexcept { set(byte, F_UNLCK); }

  // `flag` is set in the child of any fork until it is taken off again.
  void add_fork_flag(bool* flag) { fork_flags_.push_back(flag); }
  void remove_fork_flag(bool* flag) noexcept { std::erase(fork_flags_, flag); }

 private:
  struct Registry {
    pthread_once_t once = PTHREAD_ONCE_INIT;
    std::mutex mutex;
    FileLocks* first = nullptr;
  };

  static Registry& own_registry() noexcept {
    static constinit Registry registry;
    return registry;
  }

  static void after_fork() noexcept {
    for (FileLocks* locks = own_registry().first; locks != nullptr;
         locks = locks->next_) {
      locks->second_ = File();
      locks->uses_posix_locks_ = false;
      for (bool* flag : locks->fork_flags_) *flag = true;
    }
    own_registry().mutex.unlock();
  }

  bool set(std::size_t byte, int type) const noexcept {
    return (second_ ? second_.lock(F_OFD_SETLK, type, byte)
                    : file_.lock(F_SETLK, type, byte))
        .has_value();
  }

  // Each shared library may have its own.
  Registry& registry_ = own_registry();
  FileLocks* next_ = nullptr;
  File file_;
  File second_;
  bool uses_posix_locks_ = false;
  std::vector<File> kept_;
  std::vector<bool*> fork_flags_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_FILE_LOCKS_H_
