// The inline-assembly backend, for x86-64 and AArch64.

#ifndef ACQREL_ARCH_ASM_BACKEND_H_
#define ACQREL_ARCH_ASM_BACKEND_H_

#include "acqrel/arch/internal/push_macros.h"

#include "acqrel/arch/builtin_backend.h"
#include "acqrel/arch/internal/target.h"

#if defined(ACQREL_INTERNAL_X86_64)
#include "acqrel/arch/internal/x86_64/atomics.h"
#elif defined(ACQREL_INTERNAL_AARCH64)
#include "acqrel/arch/internal/aarch64/atomics.h"
#endif

namespace acqrel::arch {

#if !defined(ACQREL_INTERNAL_X86_64) && !defined(ACQREL_INTERNAL_AARCH64)
inline constexpr bool kHasAsmBackend = false;
class AsmBackend;
#elif defined(ACQREL_INTERNAL_TSAN)
// ThreadSanitizer cannot see into assembly, and would report every hand-over.
inline constexpr bool kHasAsmBackend = true;
class AsmBackend : public BuiltinBackend {};
#else
inline constexpr bool kHasAsmBackend = true;
// The tag mangles the name of a global. In Intel syntax the assembler would
// take one that is called `word` or `byte` for a number.
class [[gnu::abi_tag("asm")]] AsmBackend : public internal::AsmAtomics {};
#endif

}  // namespace acqrel::arch

#include "acqrel/arch/internal/pop_macros.h"

#endif  // ACQREL_ARCH_ASM_BACKEND_H_
