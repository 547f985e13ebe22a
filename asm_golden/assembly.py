"""A function's fast path in the two forms that a person can read: whole, and in brief."""

import itertools

from asm_golden.instructions import RETURN, Effect, Instruction, direct_target
from asm_golden.probe import Probe


def _marked(row: str, step: Instruction, column: int) -> str:
    source = step.line.source
    if not step.matters or source.operation == "-":
        return row
    return f"{row:{column}} ; {source.order} {source.operation}: {source.file} {source.function}"


def accesses_text(probe: Probe) -> str:
    """The accesses, fences and calls of its straightest way. A run of plain ones shares a line."""
    rows = []
    steps = (probe.fast_code[place] for place in probe.straightest_way())
    for is_plain, run in itertools.groupby((step for step in steps if step.matters), _is_plain):
        if is_plain:
            rows.append(", ".join(step.text for step in run))
        else:
            rows += [_marked(step.text, step, 13) for step in run]
    return "\n".join("  " + row for row in [*(rows or ["no access"]), "ret"])


def _is_plain(step: Instruction) -> bool:
    return step.effect in (Effect.LOAD, Effect.STORE) and step.line.source.operation == "-"


def fast_path_text(probe: Probe) -> str:
    """Its straightest way, an instruction a line. A branch that leaves it goes to `.Lelse`."""
    code = probe.fast_code
    path = probe.straightest_way()
    targets = {place: (code[place].successors or (RETURN,))[-1] for place in path
               if code[place].effect == Effect.BRANCH and not code[place].line.symbol
               and direct_target(code[place].line) is not None}
    labels = {place: f".L{number}" for number, place in
              enumerate((place for place in path if place in targets.values()), 1)}
    rows = []
    for place, following in zip(path, [*path[1:], None]):
        line = code[place].line
        operands = line.symbol or line.operands
        if place in targets:
            # Where the path takes a branch, it leaves out what lies between.
            operands = operands.rstrip("0123456789abcdef") + labels.get(targets[place], ".Lelse")
        row = f"{line.mnemonic:7} {operands}".replace(" PTR ", " ").rstrip()
        if place in labels:
            rows.append(labels[place] + ":")
        rows.append("  " + _marked(row, code[place], 39))
        if following not in (None, place + 1):
            rows.append("  ...")
    return "\n".join(rows)
