// The backend that is used where none is named. Every translation unit of a
// program must make the same choice.

#ifndef ACQREL_ARCH_DEFAULT_BACKEND_H_
#define ACQREL_ARCH_DEFAULT_BACKEND_H_

#include "acqrel/arch/asm_backend.h"
#include "acqrel/arch/builtin_backend.h"
#include "acqrel/arch/std_backend.h"

namespace acqrel::arch {

#if defined(ACQREL_BACKEND_ASM)
static_assert(kHasAsmBackend, "the asm backend needs x86-64 or AArch64");
using DefaultBackend = AsmBackend;
#elif defined(ACQREL_BACKEND_BUILTIN)
using DefaultBackend = BuiltinBackend;
#else
using DefaultBackend = StdBackend;
#endif

}  // namespace acqrel::arch

#endif  // ACQREL_ARCH_DEFAULT_BACKEND_H_
