// What every Shared<Q> has: a name, a segment, and the ways to come by one.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_SHARED_BASE_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_SHARED_BASE_H_

#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "acqrel/queue/internal/shared/creation.h"
#include "acqrel/queue/internal/shared/segment.h"
#include "acqrel/queue/shared_options.h"

namespace acqrel::internal {

// `Self` is constructed from a segment that has passed Format::check(), and has
// a static spec(). `Size` is what the structure's own constructor takes.
template <typename Self, typename Format, typename... Size>
class SharedBase {
 public:
  static Result<Self, Error> create(std::string_view name, Size... size,
                                    SharedOptions options = {}) {
    return wrap(create_segment(std::string(name), Self::spec(size..., options),
                               IfTaken::fail),
                true);
  }

  // A new segment takes the name in one step, whether or not another has it.
  static Result<Self, Error> replace(std::string_view name, Size... size,
                                     SharedOptions options = {}) {
    return wrap(create_segment(std::string(name), Self::spec(size..., options),
                               IfTaken::replace),
                true);
  }

  static Result<Self, Error> open(std::string_view name,
                                  SharedOptions options = {}) {
    return open_as(name, options, /*writable=*/true);
  }

  static Result<Self, Error> open_or_create(std::string_view name, Size... size,
                                            SharedOptions options = {}) {
    bool created = false;
    SegmentOr segment =
        open_or_create_segment(std::string(name), Self::spec(size..., options),
                               Format::check, created);
    return wrap(std::move(segment), created);
  }

  // Takes the name away. Whoever has the segment open can go on using it.
  static Result<void, Error> remove(std::string_view name) {
    return remove_segment(std::string(name));
  }

  const std::string& name() const noexcept { return segment()->name; }

  // Whether it was this call that made the segment.
  bool created() const noexcept { return created_; }

  // Whether the name has been removed, or leads to another segment.
  bool is_orphaned() const { return segment()->is_orphaned(); }

  explicit SharedBase(std::shared_ptr<const Segment> segment, bool created)
      : segment_(std::move(segment)), created_(created) {}

 protected:
  static Result<Self, Error> open_as(std::string_view name,
                                     SharedOptions options, bool writable) {
    return wrap(open_segment(std::string(name), Format::check,
                             TypeTag(options.type_tag), writable),
                false);
  }

  const std::shared_ptr<const Segment>& segment() const {
    require(segment_ != nullptr, "acqrel: this Shared has been moved from");
    return segment_;
  }

 private:
  static Result<Self, Error> wrap(SegmentOr segment, bool created) {
    if (!segment) return segment.error();
    return Result<Self, Error>(std::in_place, *std::move(segment), created);
  }

  std::shared_ptr<const Segment> segment_;
  bool created_;
};

}  // namespace acqrel::internal

#endif  // ACQREL_QUEUE_INTERNAL_SHARED_SHARED_BASE_H_
