"""The functions that the rules know without seeing them, by their mangled names.

A plain name would not do: a user's own abort() or fatal() may well return.
"""

from __future__ import annotations

import re

from asm_golden import aarch64
from asm_golden.instructions import Effect, Instruction
from asm_golden.listing import Line

# A correct program never makes this call, so no rule counts it.
MISUSE = re.compile(r"_ZN6acqrel8internal11usage_error.*")

ENDS_PROGRAM = re.compile(r"abort|__assert_fail|__stack_chk_fail|_ZSt9terminatev"
                          r"|_ZSt21__glibcxx_assert_fail.*"
                          r"|_ZN6acqrel8internal(5fatal|11usage_error).*")
THROW = re.compile(r"__cxa_(re)?throw")  # What a `throw` in the source becomes.
RESUME = "_Unwind_Resume"  # It ends the destructors that an exception has run.
UNWINDS = re.compile(rf"{THROW.pattern}|{RESUME}|__cxa_(bad_|throw_bad_).*|_ZSt\d+__throw_.*"
                     r"|_ZN6acqrel8internal8no_value.*")
CATCH = "__cxa_begin_catch"

# A compiler writes these calls for a plain copy or comparison.
WRITES = ("memcpy", "memmove", "memset")
READS = ("memcpy", "memmove", "memcmp", "bcmp", "memchr", "strlen")

# These always return, and make no atomic access to the program's own memory.
PLAIN = (*WRITES, *READS, CATCH, "__cxa_end_catch", "__cxa_allocate_exception",
         "__cxa_free_exception", "__cxa_get_exception_ptr", "__errno_location")

LIBATOMIC = re.compile(r"__(atomic|sync)_.*")
RETURNS_TWICE = re.compile(r"_*(sig)?setjmp|(get|swap)context|vfork")

_OUTLINE_ATOMIC = re.compile(r"__aarch64_(cas|swp|ld(?:add|clr|eor|set))(\d+)_(\w+)")
_SUFFIXES = {"relax": "", "acq": "a", "rel": "l", "acq_rel": "al", "sync": "al"}


def outline_atomic(call: Instruction) -> Instruction | None:
    """The update that a call makes, if it is to one of -moutline-atomics' helpers."""
    match = _OUTLINE_ATOMIC.fullmatch(call.line.callee)
    if not match or match[3] not in _SUFFIXES or call.effect != Effect.CALL:
        return None
    update = aarch64.classify(Line(match[1] + _SUFFIXES[match[3]], "x0, x0, [x1]"))
    update.width, update.line, update.successors = int(match[2]), call.line, call.successors
    return update


def loads(step: Instruction) -> bool:
    return step.effect == Effect.LOAD or (step.effect == Effect.CALL and step.line.callee in READS)


def stores(step: Instruction) -> bool:
    """On x86-64, a seq_cst store is an exchange."""
    return (step.effect == Effect.STORE
            or (step.effect == Effect.RMW and step.line.source.operation == "store")
            or (step.effect == Effect.CALL and step.line.callee in WRITES))
