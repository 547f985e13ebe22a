// Why setting up shared memory failed.
//
//   error.code()       a std::error_code, equal to a std::errc or a SharedErrc
//   error.message()    names the segment and the cause; also `out << error`

#ifndef ACQREL_QUEUE_ERROR_H_
#define ACQREL_QUEUE_ERROR_H_

#include "acqrel/arch/internal/push_macros.h"

#include <iosfwd>
#include <string>
#include <string_view>
#include <system_error>
#include <type_traits>
#include <utility>

#include "acqrel/arch/internal/local.h"
#include "acqrel/arch/internal/never_destroyed.h"

namespace acqrel {

// The causes that the system has no code for. The rest compare equal to a
// std::errc, such as no_such_file_or_directory or no_space_on_device.
enum class SharedErrc {
  foreign = 1,    // Not made by acqrel.
  truncated,      // Shorter than its header says.
  damaged,        // Its header contradicts itself.
  newer_version,  // Made by a later acqrel.
  mismatched,     // Another structure, element, size or type tag.
  role_taken,     // Live handles hold every place on that side.
};

}  // namespace acqrel

template <>
struct std::is_error_code_enum<acqrel::SharedErrc> : std::true_type {};

namespace acqrel {

namespace internal {

struct SharedCategory : std::error_category {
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
};

// Each shared library may have its own copy of a category, under the same name.
inline bool has_category(const std::error_code& code, std::string_view name) {
  return code.category().name() == name;
}

}  // namespace internal

[[ACQREL_ONE_COPY]] inline std::error_code make_error_code(
    SharedErrc code) noexcept {
  return {static_cast<int>(code),
          arch::internal::never_destroyed<internal::SharedCategory>()};
}

inline bool operator==(const std::error_code& code, SharedErrc other) noexcept {
  return code.value() == static_cast<int>(other) &&
         internal::has_category(code, "acqrel");
}

class Error {
 public:
  Error() = default;
  Error(std::error_code code, std::string message)
      : code_(code),
        is_ours_(internal::has_category(code, "acqrel")),
        is_generic_(internal::has_category(code, "generic")),
        message_(std::move(message)) {}

  // In the caller's own copy of the category, so that it compares equal there.
  std::error_code code() const noexcept {
    if (is_ours_) return static_cast<SharedErrc>(code_.value());
    return is_generic_ ? std::error_code(code_.value(), std::generic_category())
                       : code_;
  }
  const std::string& message() const noexcept { return message_; }

  template <typename Traits>
  friend std::basic_ostream<char, Traits>& operator<<(
      std::basic_ostream<char, Traits>& out, const Error& error) {
    return out << error.message_;
  }

 private:
  std::error_code code_;
  bool is_ours_ = false;
  bool is_generic_ = false;
  std::string message_;
};

}  // namespace acqrel

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_QUEUE_ERROR_H_
