"""The table of common jobs, in the words of bench/harness/job_table.cc."""

from __future__ import annotations

from bench.report.results import Job, JobFigure

HEADS = ["Job", "Ours", "Result", "CPU time", "Best peer", "Result", "CPU time", "Ratio", ""]

LEGEND = ("M/s is million items a second. CPU time is for one item, reply or burst. A ratio above 1"
          ' is in our favour, and "level" is within the noise. Ours has its default settings, and a'
          " peer its best.")


def _with_unit(value: float, unit: str) -> str:
    return f"{value:.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"


def _figure(figure: JobFigure, is_rate: bool) -> list[str]:
    return [figure.name, _with_unit(figure.value, "M/s" if is_rate else "ns"),
            _with_unit(figure.cpu_ns, "ns") if figure.cpu_ns > 0 else "-"]


def cells_of(job: Job) -> list[str]:
    cells = [job.job + (" *" if job.shares_cpus else ""), *_figure(job.ours, job.is_rate)]
    if job.peer is None:
        return cells + ["none ran"]
    return cells + [*_figure(job.peer, job.is_rate), f"{job.ratio:.2f}", job.verdict]
