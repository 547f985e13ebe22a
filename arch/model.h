// The model checker, for tests of lock-free code. See docs/own-code.md.
//
//   model::Verdict verdict = model::check([] {
//     arch::Atomic<bool, model::Backend> is_full;
//     model::Plain<int> letter(0);
//     model::in_parallel({write_the_letter, read_the_letter});
//   }, model::preemptions(2));
//
// It sees only Atomic<T, model::Backend> and Plain<T>. A race on any other data
// goes unnoticed. Its code is in @acqrel//arch:model, which needs Relacy.

#ifndef ACQREL_ARCH_MODEL_H_
#define ACQREL_ARCH_MODEL_H_

#include "acqrel/arch/atomic.h"
#include "acqrel/arch/internal/model/backend.h"
#include "acqrel/arch/internal/model/checker.h"
#include "acqrel/arch/internal/model/machine.h"
#include "acqrel/arch/internal/model/plain.h"

#endif  // ACQREL_ARCH_MODEL_H_
