"""A function's fast path as assembly that a person can read."""

from asm_golden.instructions import RETURN, branch_address
from asm_golden.probe import Probe


def fast_path_text(probe: Probe) -> str:
    """Its straightest way, an instruction a line. A branch that leaves it goes to `.Lelse`."""
    code = probe.fast_code
    path = probe.straightest_way()
    targets = {place: (code[place].successors or (RETURN,))[-1] for place in path
               if branch_address(code[place]) is not None}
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
        source = line.source
        if code[place].matters and source.operation != "-":
            row = f"{row:39} ; {source.order} {source.operation}: {source.file} {source.function}"
        if place in labels:
            rows.append(labels[place] + ":")
        rows.append("  " + row)
        if following not in (None, place + 1):
            rows.append("  ...")
    return "\n".join(rows)
