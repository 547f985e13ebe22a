// The backends, for typed tests.

#ifndef ACQREL_TESTS_SUPPORT_BACKENDS_H_
#define ACQREL_TESTS_SUPPORT_BACKENDS_H_

#include <gtest/gtest.h>

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/atomic_ops_backend.h"

namespace acqrel::test {

using Backends = testing::Types<arch::StdBackend, arch::BuiltinBackend,
                                arch::AsmBackend, arch::AtomicOpsBackend>;

}  // namespace acqrel::test

#endif  // ACQREL_TESTS_SUPPORT_BACKENDS_H_
