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
#include <cstdint>
#include <mutex>
#include <new>
#include <string>
#include <utility>
#include <vector>

#include "acqrel/arch/internal/local.h"
#include "acqrel/queue/internal/shared/file.h"
#include "acqrel/queue/internal/shared/forks.h"
#include "acqrel/queue/internal/storage/scope_exit.h"

namespace acqrel::internal {

class FileLocks {
  // A child walks the list as it was at any moment, so stores keep their order.
  using Link = FileLocks* volatile;

  // If a fork takes long, it is in a handler that may be waiting for this
  // thread.
  auto put_off_forks() const noexcept {
    return ScopeExit([&lock = registry_.fork_lock,
                      is_held = registry_.fork_lock.try_lock_briefly()] {
      if (is_held) lock.unlock();
    });
  }

 public:
  explicit FileLocks(File file) : file_(std::move(file)) {
    ::pthread_once(&registry_.once, start_registry);
    const auto guard = hold();
    next_ = registry_.first;
    registry_.first = this;
  }
  FileLocks(const FileLocks&) = delete;
  FileLocks& operator=(const FileLocks&) = delete;

  ~FileLocks() {
    const auto guard = hold();
    FileLocks* heir = nullptr;
    for (Link* link = &registry_.first; *link != nullptr;) {
      if (*link == this) {
        *link = next_;
        continue;
      }
      if ((*link)->uses_posix_locks_ && file_.is((*link)->file_.status()))
        heir = *link;
      link = &(*link)->next_;
    }
    if (heir == nullptr) return;
    const auto no_forks = put_off_forks();
    kept_.push_back(std::move(file_));
    kept_.push_back(std::move(second_));
    for (File& file : kept_) heir->kept_.push_back(std::move(file));
  }

  const File& file() const noexcept { return file_; }

  // Whether a lock of `type` would be refused, also because of this process's
  // own. In doubt, it would.
  bool is_locked(std::size_t byte, int type = F_WRLCK) const noexcept {
    return file_.lock(F_OFD_GETLK, type, byte) != F_UNLCK;
  }

  bool is_surely_locked(std::size_t byte) const noexcept {
    return file_.lock(F_OFD_GETLK, F_WRLCK, byte) == F_WRLCK;
  }

  // Keeps out other threads. The rest of the calls need it.
  [[nodiscard]] std::unique_lock<std::mutex> hold() const {
    if (*registry_.current == 0 || registry_.process != this_process())
      begin_child(registry_);
    return std::unique_lock(registry_.mutex);
  }

  // Makes the second opening, if this process has none.
  bool prepare(const std::string& path) {
    if (second_ || uses_posix_locks_) return true;
    const auto no_forks = put_off_forks();
    for (const std::string& way : {file_.proc_path(), path}) {
      File opened(way, O_RDWR);
      if (opened && file_.is(opened.status())) {
        second_ = std::move(opened);
        return true;
      }
      if (!opened && (errno == EMFILE || errno == ENFILE || errno == ENOMEM))
        return false;
    }
    return uses_posix_locks_ = true;
  }

  // errno is EAGAIN if the lock is held already.
  bool try_lock(std::size_t byte, int type = F_WRLCK) const noexcept {
    if (file_.lock(F_OFD_GETLK, type, byte).value_or(F_UNLCK) != F_UNLCK) {
      errno = EAGAIN;
      return false;
    }
    if (set(byte, type)) return true;
    if (errno == EACCES) errno = EAGAIN;
    return false;
  }
  void unlock(std::size_t byte) const noexcept { set(byte, F_UNLCK); }

  ForkMark fork_mark() const noexcept {
    return {registry_.current, registry_.generation};
  }

 private:
  struct Registry {
    pthread_once_t once = PTHREAD_ONCE_INIT;
    std::mutex mutex;
    ForkLock fork_lock;
    Link first = nullptr;
    std::uint32_t process = 0;
    std::uint32_t generation = 1;      // One more in each child.
    std::uint32_t* current = nullptr;  // The same, but 0 until begin_child().
    std::uint32_t generation_at_fork = 0;
  };

  [[ACQREL_LOCAL]] static Registry& own_registry() noexcept {
    static Registry registry;  // A constant, though nvcc refuses constinit.
    return registry;
  }

  [[ACQREL_LOCAL]] static void start_registry() noexcept {
    Registry& registry = own_registry();
    registry.process = this_process();
    registry.current = word_wiped_on_fork(&registry.generation);
    *registry.current = registry.generation;
    ::pthread_atfork(
        [] {
          if (*own_registry().current == 0) begin_child(own_registry());
          own_registry().fork_lock.lock();
          own_registry().generation_at_fork = own_registry().generation;
        },
        [] { own_registry().fork_lock.unlock(); },
        [] {
          if (own_registry().generation == own_registry().generation_at_fork)
            begin_child(own_registry());
        });
  }

  // In our fork handler, or in an earlier one that uses a segment.
  static void begin_child(Registry& registry) noexcept {
    ::new (&registry.mutex) std::mutex;  // Its holder may not have come along.
    registry.fork_lock.unlock();
    registry.process = this_process();
    *registry.current = ++registry.generation;
    for (FileLocks* locks = registry.first; locks != nullptr;
         locks = locks->next_) {
      locks->second_ = File();
      locks->uses_posix_locks_ = false;
    }
  }

  bool set(std::size_t byte, int type) const noexcept {
    return (second_ ? second_.lock(F_OFD_SETLK, type, byte)
                    : file_.lock(F_SETLK, type, byte))
        .has_value();
  }

  // Each shared library may have its own.
  Registry& registry_ = own_registry();
  Link next_ = nullptr;
  File file_;
  File second_;
  bool uses_posix_locks_ = false;
  std::vector<File> kept_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_FILE_LOCKS_H_
