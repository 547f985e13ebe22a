// Data that is not atomic, in a form that the checker can see.

#ifndef ACQREL_ARCH_INTERNAL_MODEL_PLAIN_H_
#define ACQREL_ARCH_INTERNAL_MODEL_PLAIN_H_

#include <source_location>
#include <utility>

#include "acqrel/arch/internal/model/memory.h"

namespace acqrel::model {

// A race on it fails the check. Making and destroying it are writes, and a copy
// reads one and writes the other. So it can be the item of a container that
// knows nothing of the checker.
template <typename T>
class Plain {
  using Where = std::source_location;

 public:
  // NOLINTNEXTLINE(google-explicit-constructor)
  Plain(T value = T(), Where where = Where::current()) noexcept
      : value_(std::move(value)) {
    note_write(where);
  }
  Plain(const Plain& other, Where where = Where::current()) noexcept
      : Plain(other.read(where), where) {}
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): it is harmless.
  Plain& operator=(const Plain& other) noexcept {
    write(other.read());
    return *this;
  }
  ~Plain() { arch::internal::checker::will_end(this, sizeof(T)); }

  T read(Where where = Where::current()) const {
    arch::internal::checker::will_read(this, sizeof(T), where);
    return value_;
  }
  void write(T value, Where where = Where::current()) {
    note_write(where);
    value_ = std::move(value);
  }

 private:
  void note_write(Where where) const {
    arch::internal::checker::will_write(this, sizeof(T), where);
  }

  T value_;
};

}  // namespace acqrel::model

#endif  // ACQREL_ARCH_INTERNAL_MODEL_PLAIN_H_
