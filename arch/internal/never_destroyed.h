// A static object that the destructors of other static objects can still use.

#ifndef ACQREL_ARCH_INTERNAL_NEVER_DESTROYED_H_
#define ACQREL_ARCH_INTERNAL_NEVER_DESTROYED_H_

namespace acqrel::arch::internal {

template <typename T>
union NeverDestroyed {
  constexpr NeverDestroyed() : object() {}
  ~NeverDestroyed() {}

  T object;
};

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_NEVER_DESTROYED_H_
