// Why setting up shared memory failed.
//
//   error.code()       a std::error_code, equal to a std::errc or a SharedErrc
//   error.message()    names the segment and the cause; `out << error` prints
//   it

#ifndef ACQREL_QUEUE_ERROR_H_
#define ACQREL_QUEUE_ERROR_H_

#include "acqrel/arch/internal/push_macros.h"

#include <iosfwd>
#include <string>
#include <system_error>
#include <type_traits>
#include <utility>

namespace acqrel {

// The causes that the system has no code for. The rest compare equal to a
// std::errc, such as no_such_file_or_directory or no_space_on_device.
enum class SharedErrc {
  foreign = 1,    // Not made by acqrel.
  truncated,      // Shorter than its header says.
  damaged,        // Its header contradicts itself.
  newer_version,  // Made by a later acqrel.
  mismatched,     // Another structure, element or size.
  role_taken,     // Live handles hold every place on that side.
};

}  // namespace acqrel

template <>
struct std::is_error_code_enum<acqrel::SharedErrc> : std::true_type {};

namespace acqrel {

inline std::error_code make_error_code(SharedErrc code) noexcept {
  static const struct : std::error_category {
    const char* name() const noexcept override { return "acqrel"; }

    std::string message(int value) const override {
      switch (static_cast<SharedErrc>(value)) {
        case SharedErrc::foreign:
          return "foreign segment";
        case SharedErrc::truncated:
          return "truncated segment";
        case SharedErrc::damaged:
          return "damaged segment";
        case SharedErrc::newer_version:
          return "newer format version";
        case SharedErrc::mismatched:
          return "mismatched segment";
        case SharedErrc::role_taken:
          return "role already taken";
      }
      return "unknown error";
    }
  } kCategory{};
  return {static_cast<int>(code), kCategory};
}

class Error {
 public:
  Error() = default;
  Error(std::error_code code, std::string message)
      : code_(code), message_(std::move(message)) {}

  std::error_code code() const noexcept { return code_; }
  const std::string& message() const noexcept { return message_; }

  template <typename Traits>
  friend std::basic_ostream<char, Traits>& operator<<(
      std::basic_ostream<char, Traits>& out, const Error& error) {
    return out << error.message_;
  }

 private:
  std::error_code code_;
  std::string message_;
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_ERROR_H_
