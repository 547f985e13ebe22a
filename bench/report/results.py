"""Saved results: reading them, with every field checked."""

from __future__ import annotations

import json
import math
import statistics
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

FORMAT = "acqrel-bench"
VERSION = 1

# Fields that older files lack.
_OPTIONAL = ("cpu_times", "cpu_unit", "jobs", "missing_strong_peers")

T = TypeVar("T")


class BadInput(Exception):
    """Something that the user can put right."""


@dataclass
class Row:
    name: str
    kind: str
    rounds: list[float]
    cpu_times: list[float] = field(default_factory=list)

    @property
    def median(self) -> float:
        return statistics.median(self.rounds)

    @property
    def quartiles(self) -> tuple[float, float]:
        if len(self.rounds) == 1:
            return self.median, self.median
        low, _, high = statistics.quantiles(self.rounds, method="inclusive")
        return low, high


@dataclass
class Target:
    subject: str
    rival: str
    ratio: float
    bound: float
    met: bool


@dataclass
class Table:
    contest: str
    metric: str
    unit: str
    higher_is_better: bool
    threads: int
    missing: list[str]
    rows: list[Row]
    targets: list[Target]
    cpu_unit: str = ""

    def ranked(self) -> list[Row]:
        return sorted(self.rows, key=lambda row: row.median, reverse=self.higher_is_better)


@dataclass
class JobFigure:
    name: str
    value: float
    cpu_ns: float


@dataclass
class Job:
    job: str
    is_rate: bool
    shares_cpus: bool
    ours: JobFigure
    peer: JobFigure | None
    ratio: float
    verdict: str


@dataclass
class Run:
    placement: str
    cpus: list[int]
    millis: int
    tables: list[Table]
    jobs: list[Job] = field(default_factory=list)
    missing_strong_peers: list[str] = field(default_factory=list)

    def oversubscribed(self, table: Table) -> bool:
        return table.threads > len(self.cpus)


@dataclass
class Results:
    host: dict[str, str]
    runs: list[Run]


def _as(value: Any, kind: type[T], name: str) -> T:
    if kind is float and type(value) is int:
        value = float(value)
    if type(value) is not kind or (isinstance(value, float) and not math.isfinite(value)):
        wanted = {bool: "true or false", dict: "an object", float: "a finite number",
                  int: "a whole number", list: "a list", str: "a text"}[kind]
        raise ValueError(f'"{name}" is missing or is not {wanted}')
    return value


def _get(record: Any, name: str, kind: type[T]) -> T:
    return _as(record.get(name) if isinstance(record, dict) else None, kind, name)


def _list(record: Any, name: str, kind: type[T]) -> list[T]:
    return [_as(item, kind, name) for item in _get(record, name, list)]


def _row(raw: Any) -> Row:
    row = Row(_get(raw, "name", str), _get(raw, "kind", str), _list(raw, "rounds", float))
    if not row.rounds:
        raise ValueError(f'"rounds" of {row.name} is empty')
    if "cpu_times" in raw:
        row.cpu_times = _list(raw, "cpu_times", float)
    return row


def _target(raw: Any) -> Target:
    return Target(_get(raw, "subject", str), _get(raw, "rival", str), _get(raw, "ratio", float),
                  _get(raw, "bound", float), _get(raw, "met", bool))


def _table(raw: Any) -> Table:
    return Table(_get(raw, "contest", str), _get(raw, "metric", str), _get(raw, "unit", str),
                 _get(raw, "higher_is_better", bool), _get(raw, "threads", int),
                 _list(raw, "missing", str), [_row(row) for row in _get(raw, "rows", list)],
                 [_target(target) for target in _get(raw, "targets", list)],
                 _as(raw.get("cpu_unit", ""), str, "cpu_unit"))


def _job_figure(raw: Any) -> JobFigure:
    return JobFigure(_get(raw, "name", str), _get(raw, "value", float), _get(raw, "cpu_ns", float))


def _job(raw: Any) -> Job:
    return Job(_get(raw, "job", str), _get(raw, "is_rate", bool), _get(raw, "shares_cpus", bool),
               _job_figure(_get(raw, "ours", dict)),
               None if raw.get("peer") is None else _job_figure(raw["peer"]),
               _get(raw, "ratio", float), _get(raw, "verdict", str))


def _run(raw: Any) -> Run:
    run = Run(_get(raw, "placement", str), _list(raw, "cpus", int), _get(raw, "millis", int),
              [_table(table) for table in _get(raw, "tables", list)])
    if "jobs" in raw:
        run.jobs = [_job(job) for job in _get(raw, "jobs", list)]
    if "missing_strong_peers" in raw:
        run.missing_strong_peers = _list(raw, "missing_strong_peers", str)
    return run


def load(path: Path) -> Results:
    try:
        raw = json.loads(path.read_bytes())  # From bytes, so that it detects the encoding.
        if not isinstance(raw, dict) or raw.get("format") != FORMAT:
            raise ValueError("it is not a file of acqrel benchmark results")
        if (version := _get(raw, "version", int)) != VERSION:
            raise ValueError(f"it has format version {version}, and this reads version {VERSION}")
        host = {name: _as(value, str, name) for name, value in _get(raw, "host", dict).items()}
        results = Results(host, [_run(run) for run in _get(raw, "runs", list)])
        if not results.runs:
            raise ValueError('"runs" is empty')
        return results
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from error
    except (json.JSONDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise BadInput(f"{path}: it is not JSON: {error}") from error
    except (ValueError, OverflowError) as error:
        raise BadInput(f"{path}: {error}") from error


def _fields(record: object) -> dict[str, Any]:
    return {name: value for name, value in vars(record).items() if value or name not in _OPTIONAL}


def to_json(results: Results) -> str:
    fields = {"format": FORMAT, "version": VERSION, **vars(results)}
    return json.dumps(fields, default=_fields) + "\n"
