"""Finds the instructions that a rule speaks of.

A selector is KIND or KIND@PLACE, where PLACE is the function or the file that asked for the access.
A kind may also be a mnemonic, which belongs to one architecture.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Callable

from asm_golden import aarch64, runtime, x86_64
from asm_golden.instructions import Code, Effect, Instruction

ACQUIRING = ("acquire", "acq_rel", "seq_cst")
RELEASING = ("release", "acq_rel", "seq_cst")
_ACCESSES = (Effect.LOAD, Effect.STORE, Effect.RMW)
_FENCES = ("acquire_fence", "release_fence", "full_fence")

# Only a barrier that reaches all the cores counts.
_ARM_FULL = re.compile(r"d[ms]b (sy|[io]sh)")
_ARM_LOADS = re.compile(r"d[ms]b ([io]sh)?ld")


def fences_at(code: Code, place: int) -> tuple[str, ...]:
    """The kinds of fence that begin there."""
    text = code[place].text
    if code[place].effect != Effect.FENCE or text in ("sfence", "lfence"):
        return ()
    # GCC 14 and later write a release fence in two halves.
    if {step.text for step in code[place:place + 2]} == {"dmb ishld", "dmb ishst"}:
        return _FENCES[:2]
    if _ARM_LOADS.fullmatch(text):
        return _FENCES[:1]
    return _FENCES if _ARM_FULL.fullmatch(text) or not text.startswith(("dmb", "dsb")) else ()


def _has_order(step: Instruction, orders: tuple[str, ...]) -> bool:
    return step.effect in _ACCESSES and step.line.source.order in orders


# On x86-64 every access is in order, so only the source tells which were meant to be.
_KINDS: dict[str, Callable[[Instruction, bool], bool]] = {
    "load": lambda step, _: runtime.loads(step),
    "store": lambda step, _: runtime.stores(step),
    "update": lambda step, _: step.effect == Effect.RMW,
    "fence": lambda step, _: step.effect == Effect.FENCE,
    "relaxed": lambda step, _: _has_order(step, ("relaxed",)),
    "acquire": lambda step, is_arm: step.acquires if is_arm else (
        step.effect == Effect.RMW or (_has_order(step, ACQUIRING) and step.effect == Effect.LOAD)),
    "release": lambda step, is_arm: step.releases if is_arm else (
        step.effect == Effect.RMW
        or (_has_order(step, RELEASING) and step.effect == Effect.STORE)),
}


@functools.cache
def applies(selector: str, target: str) -> bool:
    """False for a mnemonic of the other architecture."""
    kind = selector.partition("@")[0]
    if not is_mnemonic(selector):
        return True
    if x86_64.MNEMONICS.fullmatch(kind):
        return target == "x86_64"
    if aarch64.MNEMONICS.fullmatch(kind):
        return target != "x86_64"
    raise ValueError(f"unknown kind '{kind}': use {', '.join([*_KINDS, *_FENCES])}, or the "
                     "mnemonic of an atomic access or a fence")


def is_mnemonic(selector: str) -> bool:
    return selector.partition("@")[0] not in (*_KINDS, *_FENCES)


def _as_one_word(name: str) -> str:
    return re.sub(r"(?<=cmpxchg)(8|16)b|(?<=cas|swp|clr|set)p", "", re.sub("xp$", "xr", name))


def _is_spelled(step: Instruction, mnemonic: str) -> bool:
    """In any width, with or without its lock prefix, and for any domain."""
    if not step.matters and (step.on_stack or mnemonic == "xchg"):
        return False
    names = [step.text, step.text.partition(" ")[0], step.line.mnemonic,
             *step.line.mnemonic.split()]
    return mnemonic in names or mnemonic in (_as_one_word(name) for name in names)


def comes_from(step: Instruction, where: str) -> bool:
    source = step.line.source
    return where in ("", source.function, source.file, source.file.rpartition("/")[2])


def select(selector: str, code: Code, target: str) -> set[int]:
    kind, _, where = selector.partition("@")
    if not applies(selector, target):
        return set()
    if kind in _KINDS:
        is_kind, is_arm = _KINDS[kind], target != "x86_64"
        places = (place for place, step in enumerate(code) if is_kind(step, is_arm))
    elif kind in _FENCES:
        places = (place for place in range(len(code)) if kind in fences_at(code, place))
    else:
        places = (place for place, step in enumerate(code) if _is_spelled(step, kind))
    return {place for place in places if comes_from(code[place], where)}
