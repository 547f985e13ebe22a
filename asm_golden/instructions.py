"""An instruction as the rules see it: what it does to memory, and where it goes next."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from enum import Enum, auto

from asm_golden.listing import Line

# In place of a successor.
RETURN = -1
THROWN = -2  # An exception leaves the probe.


class Effect(Enum):
    NONE = auto()  # Touches only registers or the stack.
    BRANCH = auto()
    CALL = auto()
    LOAD = auto()
    STORE = auto()
    RMW = auto()
    FENCE = auto()
    UNKNOWN = auto()  # It may do anything, and go anywhere.


class Flow(Enum):
    NEXT = auto()
    JUMP = auto()
    JUMP_OR_NEXT = auto()
    RETURN = auto()
    TRAP = auto()


_PRIVATE = (Effect.NONE, Effect.BRANCH)
_NO_LINE = Line("", "")


@dataclass
class Instruction:
    text: str  # Without registers, offsets or width.
    effect: Effect = Effect.NONE
    width: int = 0  # Bytes accessed, where it is one plain word.
    on_stack: bool = False
    flow: Flow = Flow.NEXT
    acquires: bool = False  # On AArch64, later accesses stay after it.
    releases: bool = False  # On AArch64, earlier accesses stay before it.
    line: Line = field(default_factory=lambda: _NO_LINE, compare=False)
    # Places in its function: the one that follows, if it can, and then where it branches.
    successors: tuple[int, ...] = field(default=(), compare=False)
    unwinds_to: int | None = None  # Where an exception goes, if a call can throw one.
    # Why the rules cannot know what it does to memory, and why not where it leads. Mostly empty.
    hides_code: str = ""
    hides_paths: str = ""

    def followed_by(self, successors: tuple[int, ...]) -> Instruction:
        # dataclasses.replace() takes several times as long.
        copy = object.__new__(Instruction)
        copy.__dict__.update(self.__dict__, successors=successors)
        return copy

    @property
    def all_successors(self) -> tuple[int, ...]:
        return self.successors if self.unwinds_to is None else (*self.successors, self.unwinds_to)

    @property
    def matters(self) -> bool:
        """Whether another thread could tell that it ran."""
        return self.effect not in _PRIVATE

    @property
    def opens_pair(self) -> bool:
        """Whether it is the load of an exclusive pair."""
        return self.text.startswith(("ldx", "ldax"))

    @property
    def closes_pair(self) -> bool:
        return self.text.startswith(("stx", "stlx"))

    @property
    def writes(self) -> bool:
        """Whether it writes to memory, the stack included. An exclusive pair does so once."""
        name = self.line.mnemonic
        if self.effect == Effect.RMW:
            return not self.opens_pair
        if self.on_stack:
            return name.startswith("st") or writes_first_operand(self.line)
        return self.effect == Effect.STORE or name == "push" or name.startswith("lock")


Code = list[Instruction]


def unknown(text: str, reason: str = "the rules do not know this instruction") -> Instruction:
    return Instruction(text, Effect.UNKNOWN, hides_code=reason, hides_paths=reason)


def writes_first_operand(line: Line) -> bool:
    """On x86-64. In doubt, it does."""
    return bool(re.match(r"\w+ PTR", line.operands)) and line.mnemonic not in ("cmp", "test")


def direct_target(line: Line) -> int | None:
    """The address that a branch or a call names."""
    target = re.search(r"(?:^|[ ,])([0-9a-f]+)$", line.operands)
    return int(target[1], 16) if target else None
