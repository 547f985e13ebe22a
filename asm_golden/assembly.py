"""A function's fast path as assembly that a person can read."""

from asm_golden.flow import Code, branch_target, fast_path
from asm_golden.orders import select


def fast_path_text(code: Code, through: str, target: str) -> str:
    """An instruction a line. A branch that leaves the path goes to `.Lelse`."""
    path = fast_path(code, select(through, code, target))
    targets = {place: branch_target(code, place) for place in path}
    labels = {place: f".L{number}" for number, place in
              enumerate((place for place in path if place in targets.values()), 1)}
    rows = []
    for place, following in zip(path, [*path[1:], None]):
        line = code[place].line
        operands = line.symbol or line.operands
        if (destination := targets[place]) is not None:
            # Where the path takes a branch, it leaves out what lies between.
            operands = operands.rstrip("0123456789abcdef") + labels.get(destination, ".Lelse")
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
