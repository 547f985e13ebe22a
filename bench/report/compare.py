"""Compares two files of results, and marks the differences that are beyond the noise."""

import argparse
import sys
from pathlib import Path

from bench.report.results import BadInput, Results, Row, Table, load

_LEAST_CHANGE = 0.1
_LEAST_ROUNDS = 3


def verdict(old: Row, new: Row, higher_is_better: bool) -> str:
    """Empty unless the medians are a tenth apart and the middle halves do not overlap."""
    if min(len(old.rounds), len(new.rounds)) < _LEAST_ROUNDS:
        return "too few rounds"
    apart = old.quartiles[1] < new.quartiles[0] or new.quartiles[1] < old.quartiles[0]
    if not apart or abs(new.median - old.median) <= _LEAST_CHANGE * abs(old.median):
        return ""
    return "BETTER" if (new.median > old.median) == higher_is_better else "WORSE"


def _rows(results: Results) -> dict[tuple[str, ...], tuple[Table, Row]]:
    return {(run.placement, table.contest, table.metric, table.unit, row.name): (table, row)
            for run in results.runs for table in run.tables for row in table.rows}


def compare(old: Results, new: Results, show_all: bool) -> list[str]:
    old_rows, new_rows = _rows(old), _rows(new)
    common = [key for key in old_rows if key in new_rows]
    if not common:
        raise BadInput("the two files have no trial in common")
    lines = [f"{name}: {old.host.get(name, 'unknown')} -> {new.host.get(name, 'unknown')}"
             for name in {**old.host, **new.host} if old.host.get(name) != new.host.get(name)]
    marks = []
    for key in common:
        (table, before), (_, after) = old_rows[key], new_rows[key]
        marks.append(verdict(before, after, table.higher_is_better))
        if marks[-1] or show_all:
            place = "" if key[0] == "main" else f" on {key[0]}"
            title = f"{table.contest} {table.metric}{place}: {before.name}"
            change = f"{after.median / before.median - 1:+.0%}" if before.median else ""
            lines.append(f"{title:<72} {before.median:>9.5g} -> {after.median:<9.5g} {change:>6}"
                         f"  {marks[-1]}".rstrip())
    return lines + [
        f"{len(common)} compared: {marks.count('BETTER')} better, {marks.count('WORSE')} worse, "
        f"{marks.count('')} within the noise. {len(old_rows) - len(common)} only in the old file, "
        f"{len(new_rows) - len(common)} only in the new."]


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="tools/compare", description=__doc__)
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument("--all", action="store_true", help="also list what is within the noise")
    options = parser.parse_args(arguments)
    try:
        print("\n".join(compare(load(options.old), load(options.new), options.all)))
    except BadInput as error:
        print(f"tools/compare: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
