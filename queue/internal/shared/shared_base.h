// What every Shared<Q> has: a name, a segment, and the ways to come by one.

#ifndef ACQREL_QUEUE_INTERNAL_SHARED_SHARED_BASE_H_
#define ACQREL_QUEUE_INTERNAL_SHARED_SHARED_BASE_H_

#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "acqrel/arch/internal/membarrier.h"
#include "acqrel/queue/internal/shared/segment.h"
#include "acqrel/queue/shared_options.h"

namespace acqrel::internal {

// `Self` is constructed from a segment that has passed Format::check().
template <typename Self, typename Format>
class SharedBase {
 public:
  static Result<Self, Error> open(std::string_view name) {
    return wrap(open_segment(std::string(name), Format::check), false);
  }

  // Takes the name away. Whoever has the segment open can go on using it.
  static Result<void, Error> remove(std::string_view name) {
    return remove_segment(std::string(name));
  }

  const std::string& name() const noexcept { return segment()->name; }

  // Whether it was this call that made the segment.
  bool created() const noexcept { return created_; }

  explicit SharedBase(std::shared_ptr<const Segment> segment, bool created)
      : segment_(std::move(segment)), created_(created) {
    arch::internal::register_for_fences(Scope::system);
  }

 protected:
  static Result<Self, Error> create_from(std::string_view name,
                                         const CreateSpec& spec) {
    return wrap(create_segment(std::string(name), spec), true);
  }

  static Result<Self, Error> open_or_create_from(std::string_view name,
                                                 const CreateSpec& spec) {
    bool created = false;
    SegmentOr segment =
        open_or_create_segment(std::string(name), spec, Format::check, created);
    return wrap(std::move(segment), created);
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
