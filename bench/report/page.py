"""The report: one HTML page that needs no other file."""

import base64
import statistics
from collections.abc import Iterable, Iterator
from html import escape

from bench.report import jobs
from bench.report.charts import all_charts
from bench.report.heat_map import heat_maps
from bench.report.results import Results, Run, Table

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem;
       color: #212121; background: #fff }
img { max-width: 100% }
table { border-collapse: collapse; margin: .5rem 0 1rem; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .7rem; border-bottom: 1px solid #e0e0e0; text-align: left }
tr.marked { font-weight: 600; color: #b71c1c }
.heat th, .heat td { padding: .15rem .3rem; font-size: 12px; text-align: center }
summary { cursor: pointer }
"""


def _table(heads: list[str], rows: Iterable[tuple[bool, list[str]]]) -> str:
    def line(tag: str, cells: list[str]) -> str:
        return "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)

    body = "".join(("<tr class=marked>" if marked else "<tr>") + line("td", cells) + "</tr>"
                   for marked, cells in rows)
    return f"<table><tr>{line('th', heads)}</tr>{body}</table>"


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _title(run: Run, table: Table) -> str:
    alone = sum(other.contest == table.contest for other in run.tables) == 1
    return (table.contest + ("" if alone else " " + table.metric)
            + (" *" if run.oversubscribed(table) else ""))


def _jobs(run: Run) -> Iterator[str]:
    if run.jobs:
        yield _table(jobs.HEADS,
                     ((job.verdict == "behind", jobs.cells_of(job)) for job in run.jobs))


def _missing(run: Run) -> Iterator[str]:
    for peer in run.missing_strong_peers:
        yield f"<p><b>Missing</b> {escape(peer)}, a strong peer, so the ratios may flatter us.</p>"
    packages = sorted({name for table in run.tables for name in table.missing
                       if not any(name in peer for peer in run.missing_strong_peers)})
    if packages:
        yield f"<p><b>Skipped</b> the peers from {escape(', '.join(packages))}: not installed.</p>"


def _targets(run: Run, heading: str) -> Iterator[str]:
    rows = [
        (not target.met,
         [_title(run, table), target.subject, target.rival or f"({table.unit})",
          _number(target.ratio), f"{'≥' if table.higher_is_better else '≤'} {target.bound:g}",
          "met" if target.met else "missed"])
        for table in run.tables for target in table.targets
        if not table.contest.startswith("grid/")]
    if rows:
        yield (f"<{heading}>The project's own targets</{heading}>"
               + _table(["Work", "Ours", "Against", "Ratio", "Target", ""], rows))


def _figures(run: Run) -> Iterator[str]:
    for table in run.tables:
        if not table.rows:
            continue
        rows = _table(["", table.unit, "quartiles", table.cpu_unit], (
            (row.kind == "ours",
             [row.name, _number(row.median), " to ".join(map(_number, row.quartiles)),
              _number(statistics.median(row.cpu_times)) if row.cpu_times else ""])
            for row in table.ranked()))
        yield f"<details><summary>{escape(_title(run, table))}</summary>{rows}</details>"


def _sections(results: Results) -> Iterator[str]:
    main, *others = results.runs
    rounds = max((len(row.rounds) for table in main.tables for row in table.rows), default=0)
    yield "<h1>acqrel benchmark</h1>"
    yield from _jobs(main)
    if main.jobs:
        yield f"<p>{escape(jobs.LEGEND)}</p>"
    yield from _missing(main)
    yield _table(["Host", ""], ((False, [name, value]) for name, value in results.host.items()))
    yield (f"<p>Threads are pinned, in order, to CPUs {escape(str(main.cpus))}. Figures are medians"
           f" of {rounds} interleaved rounds of {main.millis} ms, and any bars show the quartiles."
           " A * marks more threads than CPUs; those threads share all of them. A peer's line"
           " follows its best setting, back-off included. moodycamel keeps no order across"
           " producers.</p>")
    yield from heat_maps(main)
    for title, svg in all_charts(main):
        if svg:
            data = base64.b64encode(svg.encode()).decode()
            yield f'<h2>{title}</h2><img alt="{title}" src="data:image/svg+xml;base64,{data}">'
    yield from _targets(main, "h2")
    for run in others:
        if figures := list(_figures(run)):
            yield f"<h2>On {escape(run.placement)}: CPUs {escape(str(run.cpus))}</h2>"
            yield from _jobs(run)
            yield from figures
            yield from _targets(run, "h3")
    if figures := list(_figures(main)):
        yield "<h2>Every figure</h2>"
        yield from figures


def render(results: Results) -> str:
    return ('<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width">'
            f"<title>acqrel benchmark</title><style>{_STYLE}</style>\n"
            + "\n".join(_sections(results)) + "\n</html>\n")
