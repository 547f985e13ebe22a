// Segment names and child processes that clean up after themselves.

#ifndef ACQREL_TESTS_SUPPORT_PROCESSES_H_
#define ACQREL_TESTS_SUPPORT_PROCESSES_H_

#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <fstream>
#include <functional>
#include <future>
#include <random>
#include <sstream>
#include <string>
#include <thread>
#include <utility>

#include <gtest/gtest.h>

namespace acqrel::test {

// Process ids repeat between sandboxes, so the name is random.
class Name : public std::string {
 public:
  Name()
      : std::string("/acqrel-test-" + std::to_string(std::random_device()()) +
                    std::to_string(std::random_device()())) {}
  Name(const Name&) = delete;
  ~Name() { std::remove(path().c_str()); }

  std::string path() const { return "/dev/shm" + *this; }

  std::string read() const {
    std::ostringstream bytes;
    bytes << std::ifstream(path()).rdbuf();
    return bytes.str();
  }
  void write(const std::string& bytes) const { std::ofstream(path()) << bytes; }
};

class Child {
 public:
  explicit Child(const std::function<void()>& body) {
    std::fflush(stdout);
    id_ = fork();
    if (id_ != 0) return;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    body();
    std::fflush(stdout);
    _exit(testing::Test::HasFailure() ? 1 : 0);
  }
  Child(const Child&) = delete;
  ~Child() {
    if (id_ > 0) kill();
  }

  pid_t id() const { return id_; }

  void stop() const {
    ::kill(id_, SIGSTOP);
    waitpid(id_, nullptr, WUNTRACED);
  }
  void resume() const { ::kill(id_, SIGCONT); }

  // Its exit code, or minus the signal that ended it.
  int wait() {
    int status = 0;
    if (id_ <= 0 || waitpid(std::exchange(id_, 0), &status, 0) < 0) return 255;
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
  }

  int kill() {
    if (id_ > 0) ::kill(id_, SIGKILL);
    return wait();
  }

 private:
  pid_t id_;
};

// While it exists, a fork leaves a thread behind.
class IdleThread {
 public:
  ~IdleThread() {
    done_.set_value();
    thread_.join();
  }

 private:
  std::promise<void> done_;
  std::thread thread_{[done = done_.get_future()] { done.wait(); }};
};

inline void die() { raise(SIGKILL); }

// Runs `body` in a child, which must end by calling die().
inline void until_killed(const std::function<void()>& body) {
  EXPECT_EQ(Child(body).wait(), -SIGKILL);
}

// A value that forked children share with their parent.
template <typename T>
class Inherited {
 public:
  Inherited()
      : value_(::new(mmap(nullptr, sizeof(T), PROT_READ | PROT_WRITE,
                          MAP_SHARED | MAP_ANONYMOUS, -1, 0)) T{}) {}
  Inherited(const Inherited&) = delete;
  ~Inherited() { munmap(value_, sizeof(T)); }

  T* operator->() const { return value_; }
  T& operator*() const { return *value_; }

 private:
  T* value_;
};

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SUPPORT_PROCESSES_H_
