"""The instructions that each atomic operation must become.

These are Arm's C/C++ atomics ABI and the usual x86 mapping, as patterns over
the instructions that touch memory. They say nothing of any compiler.

A probe is named operation__order__width__backend.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from asm_golden.instructions import Effect, Instruction

_FULL_FENCE = {"x86_64": r"(mfence;|lock \w+ \[stack\];)", "aarch64": "dmb ish;"}
_BARRIERS = {
    "mfence": "mfence;", "lfence": "lfence;", "sfence": "sfence;",
    "dmb_ish": "dmb ish;", "dmb_ishld": "dmb ishld;", "dmb_ishst": "dmb ishst;",
}
_X86_DISCARDING = {
    "fetch_add": "add|inc", "fetch_sub": "add|sub|dec",
    "fetch_and": "and", "fetch_or": "or", "fetch_xor": "xor",
}
_LSE = {
    "exchange": "swp", "fetch_add": "ldadd", "fetch_sub": "ldadd", "fetch_and": "ldclr",
    "fetch_or": "ldset", "fetch_xor": "ldeor", "cas_strong": "cas", "cas_weak": "cas",
}


@dataclass(frozen=True)
class Probe:
    operation: str
    discards: bool
    order: str  # A compare-exchange has two, joined by "_or_".

    @property
    def seq_cst(self) -> bool:
        return "seq_cst" in self.order

    @property
    def acquires(self) -> bool:
        return self.seq_cst or "acq" in self.order

    @property
    def releases(self) -> bool:
        return self.seq_cst or "release" in self.order or "acq_rel" in self.order


def _x86_64(probe: Probe) -> str:
    if probe.operation == "fence":
        return _FULL_FENCE["x86_64"] if probe.seq_cst else ""
    if probe.operation == "load":
        return "load;"
    if probe.operation == "store":
        return "(xchg;|store;mfence;)" if probe.seq_cst else "store;"
    if probe.operation == "exchange":
        return "xchg;"
    if probe.operation.startswith("cas"):
        return "lock cmpxchg;"
    adds = probe.operation in ("fetch_add", "fetch_sub")
    pattern = "lock xadd;" if adds else "load;(lock cmpxchg;)+"
    if probe.discards:
        return f"({pattern}|lock ({_X86_DISCARDING[probe.operation]});)"
    return pattern


def _aarch64(probe: Probe, lse: bool) -> str:
    if probe.operation == "fence":
        # Newer compilers may split a release fence into its two halves.
        halves = "" if probe.seq_cst else "|dmb ishld;dmb ishst;|dmb ishst;dmb ishld;"
        return f"(dmb ish;{halves})" if probe.releases else "dmb ishld;"
    if probe.operation == "load":
        if not probe.acquires:
            return "ldr;"
        return "(ldar|ldapr);" if lse and not probe.seq_cst else "ldar;"
    if probe.operation == "store":
        return "stlr;" if probe.releases else "str;"
    acquire = "a" if probe.acquires else ""
    release = "l" if probe.releases else ""
    if not lse:
        return f"(ld{acquire}xr;st{release}xr;)+"
    name = _LSE[probe.operation]
    if probe.discards and not probe.acquires:
        # With its result sent to the zero register it would lose an acquire.
        return f"({name}{release}( to zr)?|{name.replace('ld', 'st')}{release});"
    return f"{name}{acquire}{release};"


def _native(probe: Probe, target: str) -> str:
    return _x86_64(probe) if target == "x86_64" else _aarch64(probe, target == "neoverse_n1")


def _atomic_ops(probe: Probe, target: str) -> str:
    """libatomic_ops builds seq_cst from fences, and most updates from a loop."""
    fence = _FULL_FENCE["x86_64" if target == "x86_64" else "aarch64"]
    if probe.operation == "fence":
        return fence if probe.releases else _native(probe, target)
    order = "acq_rel" if probe.seq_cst else probe.order
    if probe.operation in ("exchange", "fetch_and", "fetch_or", "fetch_xor"):
        look = _native(Probe("load", False, "relaxed"), target)
        core = f"({look}{_native(Probe('cas_strong', False, order), target)})+"
    else:
        core = _native(Probe(probe.operation, probe.discards, order), target)
    before = fence if probe.seq_cst and probe.operation != "store" else ""
    after = f"({fence})+" if probe.seq_cst and probe.operation != "load" else ""
    return before + core + after


def _shared_accesses(code: list[Instruction]) -> Iterator[Instruction]:
    exclusive = False
    for instruction in code:
        # A spill inside an exclusive pair can make it fail for ever.
        if instruction.matters or (exclusive and instruction.on_stack):
            yield instruction
        if instruction.effect == Effect.RMW:
            exclusive = instruction.opens_pair


def check_mapping(function: str, code: list[Instruction], target: str) -> str | None:
    """Returns what was expected, if `code` is not that."""
    accesses = list(_shared_accesses(code))
    width = ""
    if function in _BARRIERS:
        pattern = _BARRIERS[function]
    else:
        operation, order, width, backend = function.split("__")
        probe = Probe(operation.removesuffix("_void"), operation.endswith("_void"), order)
        pattern = (_atomic_ops if backend == "ops" else _native)(probe, target)
    if not re.fullmatch(pattern, "".join(access.text + ";" for access in accesses)):
        return pattern.replace("\\", "") or "no instruction"
    if any(access.width and f"u{8 * access.width}" != width for access in accesses):
        return f"accesses of width {width}"
    return None
