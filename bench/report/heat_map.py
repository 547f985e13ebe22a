"""The grid as a heat map: our rate over the best peer's, in each cell."""

from __future__ import annotations

import math
import re
import statistics
from collections.abc import Iterator
from html import escape

from bench.report.results import Run, Table

_CELL = re.compile(r"grid/([^/]+)/([^/]+)/([^/]+)/([^/]+)")

# A title, our row, and the kinds of row that it is held against.
_MAPS = [
    ("Blocking calls, against the best spinning peer", "acqrel", {"peer"}),
    ("try_ loops, against the best spinning peer", "acqrel try", {"peer"}),
    ("Blocking calls, against the best of all variants", "acqrel", {"peer", "backed-off peer"}),
    ("try_ loops, against the best of all variants", "acqrel try", {"peer", "backed-off peer"}),
]


def ratio_in(table: Table, subject: str, kinds: set[str]) -> tuple[float, str] | None:
    """The median of the ratios within each round, and the peer that it is against."""
    ours = next((row for row in table.rows if row.name == subject), None)
    peer = next((row for row in table.ranked() if row.kind in kinds), None)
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
    yield ("<h2>The grid</h2><p>Each cell is our rate over the peer's, so blue is a lead and red"
           " a loss. Point at a cell to see the peer.</p>")
    for title, subject, kinds in _MAPS:
        cells = {key: found for key, table in tables.items()
                 if (found := ratio_in(table, subject, kinds))}
        if not cells:
            continue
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
