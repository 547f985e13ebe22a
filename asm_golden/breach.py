"""How a rule is broken, in the words of its message."""

from __future__ import annotations

from dataclasses import dataclass

from asm_golden.instructions import Code, Effect, Instruction


@dataclass(frozen=True)
class Breach:
    expected: str
    found: str = ""  # By default, the instructions that the rule looked at.


def _hidden(step: Instruction, reason: str) -> Breach:
    text = " ".join(str(step.line).split())
    return Breach("only code that the rules can follow",
                  f"'{text}' at {step.line.source}: {reason}")


def hidden_code(code: Code) -> Breach | None:
    step = next((step for step in code if step.hides_code), None)
    if not step:
        return None
    advice = ""
    if step.effect == Effect.CALL:
        name = step.line.symbol or "indirect"
        advice = f"""\n  If it cannot break the rule, add "-{name}" to 'follow'."""
    return _hidden(step, step.hides_code + advice)


def unknown_code(code: Code) -> Breach | None:
    return hidden_code([step for step in code if step.effect == Effect.UNKNOWN])


def hidden_paths(code: Code) -> Breach | None:
    steps = [step for step in code if step.hides_paths]
    if not steps:
        return None
    # A jump that they cannot follow explains more than the code that it may lead to.
    steps.sort(key=lambda step: step.effect not in (Effect.CALL, Effect.UNKNOWN))
    if steps[0].hides_code == steps[0].hides_paths:
        return hidden_code(steps)
    step = next((step for step in steps if step.line.source.file), steps[0])
    return _hidden(step, step.hides_paths)
