"""A table of what the rules on length count, from which to choose their bounds."""

from asm_golden.bounds import BOUND_RULES, measure
from asm_golden.probe import Probe


def _cell(probe: Probe) -> str:
    counts = [measure(rule, probe) for rule in BOUND_RULES]
    return "/".join("-" if count is None else str(count) for count in counts)


def length_table(builds: dict[str, list[Probe]]) -> str:
    """A row for each function, and a column for each build."""
    columns = [{probe.name: _cell(probe) for probe in probes} for probes in builds.values()]
    rows = [["instructions/stores/bytes", *builds]]
    for name in sorted({name for column in columns for name in column}):
        rows.append([name, *(column.get(name, "") for column in columns)])
    widths = [max(map(len, cells)) for cells in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
