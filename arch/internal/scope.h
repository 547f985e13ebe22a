// Which threads a wake-up or a heavy fence must reach.

#ifndef ACQREL_ARCH_INTERNAL_SCOPE_H_
#define ACQREL_ARCH_INTERNAL_SCOPE_H_

#include <cstdint>

namespace acqrel::arch::internal {

enum class Scope : std::uint8_t { process, system };

}  // namespace acqrel::arch::internal

#endif  // ACQREL_ARCH_INTERNAL_SCOPE_H_
