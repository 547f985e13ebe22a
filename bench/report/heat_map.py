"""The grid as a heat map: our rate over the best peer's, and each cell's ceiling."""

from __future__ import annotations

import math
import re
import statistics
from collections.abc import Callable, Iterator
from html import escape

from bench.report.results import Row, Run, Table

_CELL = re.compile(r"grid/([^/]+)/([^/]+)/([^/]+)/([^/]+)")

Pick = Callable[[Row], bool]


def _named(pattern: str) -> Pick:
    return lambda row: re.fullmatch(pattern, row.name) is not None


def _spinning_peer(row: Row) -> bool:
    return row.kind == "peer"


def _any_peer(row: Row) -> bool:
    return row.kind.endswith("peer")


_BLOCKING = _named("acqrel")
_TRYING = _named("acqrel try")
_CEILING = _named("ceiling")

# A title, and the rows whose best give the two sides of the ratio.
_MAPS = [
    ("Blocking calls, against the best of all variants", _BLOCKING, _any_peer),
    ("try_ loops, against the best of all variants", _TRYING, _any_peer),
    ("Blocking calls, against the best spinning peer", _BLOCKING, _spinning_peer),
    ("try_ loops, against the best spinning peer", _TRYING, _spinning_peer),
    ("Blocking calls, against the earlier revision", _BLOCKING, _named("acqrel at .*")),
    ("try_ loops, against the earlier revision", _TRYING, _named("acqrel try at .*")),
    ("The ceiling, against the best of all variants", _CEILING, _any_peer),
    ("The ceiling, against our blocking calls", _CEILING, _BLOCKING),
]


def ratio_in(table: Table, subject: Pick, reference: Pick) -> tuple[float, str] | None:
    """The median of the ratios within each round, and the row that it is against."""
    ours = next(filter(subject, table.ranked()), None)
    peer = next(filter(reference, table.ranked()), None)
    if ours is None or peer is None or min(ours.rounds + peer.rounds) <= 0:
        return None
    return statistics.median(a / b for a, b in zip(ours.rounds, peer.rounds)), peer.name


def _cell(found: tuple[float, str] | None) -> str:
    if found is None:
        return "<td></td>"
    ratio, peer = found
    hue, depth = (210, math.log2(ratio) / 2.5) if ratio >= 1 else (10, -math.log2(ratio))
    return (f'<td title="{escape(peer)}" style="background: hsl({hue} 75% '
            f'{97 - 37 * min(depth, 1):.0f}%)">{ratio:.2f}</td>')


def heat_maps(run: Run) -> Iterator[str]:
    tables = {(match[1], match[2], match[3], match[4]): table for table in run.tables
              if (match := _CELL.fullmatch(table.contest))}
    if not tables:
        return
    structures, sizes, items, works = (list(dict.fromkeys(part)) for part in zip(*tables))
    maps = {title: cells for title, subject, reference in _MAPS
            if (cells := {key: found for key, table in tables.items()
                          if (found := ratio_in(table, subject, reference))})}
    if not maps:
        return
    yield ("<h2>The grid</h2><p>Each cell is our rate over the peer's, so blue is a lead and red"
           " a loss. Point at a cell to see the peer. A cell's ceiling is the rate of the same"
           " loops with no queue between them. Where it is little above the best peer, the cell is"
           " bound by its work or by malloc.</p>")
    for title, cells in maps.items():
        ratios = [ratio for ratio, _ in cells.values()]
        yield (f"<h3>{title}: geometric mean {statistics.geometric_mean(ratios):.2f},"
               f" worst {min(ratios):.2f}</h3><table class=heat><tr><th></th>"
               + "".join(f"<th colspan={len(items)}>{escape(work.replace('_', ' '))}</th>"
                         for work in works)
               + "</tr><tr><th></th>"
               + "".join(f"<th>{escape(item)}</th>" for item in items) * len(works) + "</tr>")
        for structure in structures:
            for size in sizes:
                yield (f"<tr><th>{escape(structure.upper())}&nbsp;{escape(size)}</th>"
                       + "".join(_cell(cells.get((structure, size, item, work)))
                                 for work in works for item in items) + "</tr>")
        yield "</table>"
