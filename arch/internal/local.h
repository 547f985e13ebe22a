// The attribute of each variable in these headers that needs an address, or of
// the function that holds it: [[ACQREL_LOCAL]].
//
// GCC otherwise makes it one for the whole process, and then the shared library
// that has it can never be unloaded. With this, each library has its own.
// Some objects of the standard library do the same harm, such as those that
// std::ranges has for functions. tests/compile/guest_test.py finds any.

#ifndef ACQREL_ARCH_INTERNAL_LOCAL_H_
#define ACQREL_ARCH_INTERNAL_LOCAL_H_

#define ACQREL_LOCAL gnu::visibility("hidden")

// For a function that a program and its libraries must have one copy of, which
// the dynamic linker sees to unless the compiler has made a private one.
#if defined(__clang__)
#define ACQREL_ONE_COPY gnu::noinline, gnu::used
#else
#define ACQREL_ONE_COPY gnu::noipa, gnu::used
#endif

#endif  // ACQREL_ARCH_INTERNAL_LOCAL_H_
