"""The report's charts, each as SVG. One with no data is left out."""

from __future__ import annotations

import io
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from bench.report.results import Row, Run, Table

matplotlib.rcParams.update({
    "axes.grid": True, "axes.spines.right": False, "axes.spines.top": False, "font.size": 9,
    "grid.alpha": 0.25, "svg.fonttype": "none", "svg.hashsalt": "acqrel", "text.parse_math": False,
})

_OURS = ["#c62828", "#ef6c00", "#ad1457", "#f9a825"]
_OTHERS = ["#1565c0", "#2e7d32", "#6a1b9a", "#00838f", "#5d4037", "#9e9d24", "#546e7a", "#64b5f6",
           "#81c784", "#ba68c8", "#212121"]


@dataclass
class Panel:
    """Lines across the contests whose name matches; its one group is the x value."""

    title: str
    pattern: str
    x_label: str
    name_of: Callable[[Row], str | None]  # The line that a row is on, if any.
    metric: str = "rate"


def _family(row: Row) -> str | None:
    """A peer's variants share a line, which follows the best of them."""
    if row.name.startswith("ladder"):
        return None
    if row.kind == "ours":
        return row.name
    name = re.sub(r",.*| (try|push/pop|blocking|mpsc|spmc|remapped|eager)\b", "", row.name)
    return re.sub(r"AtomicQueue2?", "atomic_queue", name)


def _ladder(row: Row) -> str | None:
    return row.name if row.name.startswith("ladder") or row.name == "acqrel" else None


def _own_name(row: Row) -> str:
    return row.name


def _lines(axes: Axes, panel: Panel, run: Run, colours: dict[str, str]) -> None:
    tables = [(match[1], table) for table in run.tables if table.metric == panel.metric
              and (match := re.fullmatch(panel.pattern, table.contest))]
    lines: dict[str, dict[int, Row]] = defaultdict(dict)
    for place, (_, table) in enumerate(tables):
        for row in table.ranked():
            if (name := panel.name_of(row)) and min(row.rounds) > 0:
                lines[name].setdefault(place, row)
    for name, points in sorted(lines.items()):
        rows = list(points.values())
        ours = rows[0].kind == "ours"
        palette = _OURS if ours else _OTHERS
        used = sum(colour in palette for colour in colours.values())
        colour = colours.setdefault(name, palette[used % len(palette)])
        axes.plot(list(points), [row.median for row in rows], marker="o", markersize=4, label=name,
                  color=colour, linewidth=2.2 if ours else 1.2, zorder=3 if ours else 2)
        axes.vlines(list(points), *zip(*(row.quartiles for row in rows)), color=colour)
    if lines:
        axes.set_xticks(range(len(tables)),
                        [x + ("*" if run.oversubscribed(table) else "") for x, table in tables])
        axes.set(title=panel.title, xlabel=panel.x_label, ylabel=tables[0][1].unit, yscale="log")
        low, high = axes.get_ylim()
        axes.yaxis.set_major_locator(LogLocator(subs=(1,) if high / low > 2000 else (1, 2, 5)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axes.yaxis.set_minor_locator(NullLocator())


def _svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", bbox_inches="tight", metadata={"Date": None})
    return text.getvalue()


def line_chart(run: Run, *panels: Panel) -> str | None:
    figure = Figure(figsize=(7 if len(panels) == 1 else 9.5, 3.8), layout="constrained")
    colours: dict[str, str] = {}
    legend = {}
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels):
        _lines(axes, panel, run, colours)
        axes.set_visible(bool(axes.lines))
        legend.update({line.get_label(): line for line in axes.lines})
    if not legend:
        return None
    figure.legend(legend.values(), legend.keys(), loc="center left", bbox_to_anchor=(1, 0.5),
                  frameon=False)
    return _svg(figure)


def bar_chart(tables: list[Table]) -> str | None:
    if not tables:
        return None
    figure = Figure(figsize=(9.5, 2.2), layout="constrained")
    for axes, table in zip(figure.subplots(1, len(tables), squeeze=False)[0], tables):
        errors = [(row.median - row.quartiles[0], row.quartiles[1] - row.median)
                  for row in table.rows]
        axes.barh([row.name for row in table.rows], [row.median for row in table.rows],
                  xerr=list(zip(*errors)), color=_OTHERS[0])
        axes.invert_yaxis()
        axes.set(title=table.contest, xlabel=table.unit)
    return _svg(figure)


def throughput_chart(run: Run) -> str | None:
    return line_chart(run, Panel("SpscQueue, one item a call", r"spsc/throughput/(\d+)B",
                                 "bytes an item", _family))


def all_charts(run: Run) -> Iterator[tuple[str, str | None]]:
    def bars(pattern: str) -> str | None:
        return bar_chart([t for t in run.tables if t.rows and re.match(pattern, t.contest)])

    yield "Throughput by record size", throughput_chart(run)
    yield "One-way latency against offered load", line_chart(run, *(
        Panel(share, r"(?:spsc|latency)/one_way/(\w+)", "items a second", _family, share)
        for share in ["p50", "p90", "p99"]))
    yield "Thread scaling: work queues", line_chart(run, *(
        Panel(size, rf"work/(\d+x\d+)/{size}", "producers × consumers", _family)
        for size in ["8B", "64B"]))
    yield "Thread scaling: broadcast", line_chart(run, *(
        Panel(size, rf"broadcast/(\d+)/{size}", "subscribers", _family) for size in ["8B", "128B"]))
    yield "The ordering ladder", line_chart(
        run, Panel("From seq_cst to acqrel", r"spsc/throughput/(\d+)B", "bytes an item", _ladder))
    yield "Backends", bars("spsc/backends/")
    yield "Seqlock readers", line_chart(run, *(
        Panel(size, rf"seqlock/(\d+)/{size}", "reader threads", _own_name)
        for size in ["16B", "64B"]))
    yield "Sharing a line", bars("costs/(load_beside|false_sharing)")
